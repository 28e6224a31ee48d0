import { Alert, Button, Menu, MenuItem, MenuTrigger } from '@backstage/ui';
import { AuditFormat } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiDownloadLine } from '@remixicon/react';
import { Exporting } from './useExport';

function sizeOf(bytes: number): string {
  return bytes < 1e6
    ? `${Math.ceil(bytes / 1e3)} kB`
    : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function ExportMenu(props: {
  isDisabled: boolean;
  isRunning: boolean;
  onChoose(format: AuditFormat): void;
}): JSX.Element {
  return (
    <MenuTrigger>
      <Button
        variant="secondary"
        iconStart={<RiDownloadLine />}
        iconEnd={<RiArrowDownSLine />}
        isDisabled={props.isDisabled}
        isPending={props.isRunning}
      >
        Export
      </Button>
      <Menu placement="bottom end">
        <MenuItem onAction={() => props.onChoose('csv')}>
          CSV, for a spreadsheet
        </MenuItem>
        <MenuItem onAction={() => props.onChoose('ndjson')}>
          NDJSON, for a program
        </MenuItem>
      </Menu>
    </MenuTrigger>
  );
}

export function ExportNotice({
  exporting: { state, dismiss },
}: {
  exporting: Exporting;
}): JSX.Element | null {
  const button = (
    <Button variant="secondary" onPress={dismiss}>
      {state?.phase === 'running' ? 'Cancel' : 'Dismiss'}
    </Button>
  );
  switch (state?.phase) {
    case 'running':
      return (
        <Alert
          role="status"
          status="info"
          isPending
          title="Exporting the records that match the filters…"
          description={
            <span aria-live="off">
              {sizeOf(state.bytes)} so far. The file is saved once it is whole.
            </span>
          }
          customActions={button}
        />
      );
    case 'done':
      return (
        <Alert
          role="status"
          status="success"
          icon
          title={`Exported ${state.fileName} (${sizeOf(state.bytes)})`}
          description="The export is itself on record."
          customActions={button}
        />
      );
    case 'failed':
      return (
        <Alert
          role="alert"
          status="danger"
          icon
          title="The export failed, and no file was saved"
          description={state.message}
          customActions={button}
        />
      );
    default:
      return null;
  }
}
