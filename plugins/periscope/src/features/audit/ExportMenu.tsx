import { Button, Menu, MenuItem, MenuTrigger } from '@backstage/ui';
import { AuditFormat } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiDownloadLine } from '@remixicon/react';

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
        loading={props.isRunning}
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
