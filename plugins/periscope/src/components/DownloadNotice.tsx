import { Alert, Button } from '@backstage/ui';
import { Download } from '../hooks/useDownload';

function sizeOf(bytes: number): string {
  return bytes < 1e6
    ? `${Math.ceil(bytes / 1e3)} kB`
    : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function DownloadNotice({
  download: { state, dismiss },
  what,
}: {
  download: Download;
  /** What is being done, such as "Exporting the records…". */
  what: string;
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
          loading
          title={what}
          description={
            <span aria-live="off">
              {sizeOf(state.bytes)} so far. The file is saved once it is
              complete.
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
          title={`Saved ${state.fileName} (${sizeOf(state.bytes)})`}
          description="The download is recorded in the audit history."
          customActions={button}
        />
      );
    case 'failed':
      return (
        <Alert
          role="alert"
          status="danger"
          icon
          title="The download failed, and no file was saved"
          description={state.message}
          customActions={button}
        />
      );
    default:
      return null;
  }
}
