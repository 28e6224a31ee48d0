import { Alert, Button, Text } from '@backstage/ui';
import { ShellRecording } from '@periscope/plugin-periscope-common';
import { RiDownloadLine } from '@remixicon/react';
import { useCallback, useMemo } from 'react';
import { saveFile } from '../../../api/saveFile';
import { CodeBlock } from '../../../components/CodeBlock';
import { PolledScreen } from '../../../components/PolledScreen';
import { useClients } from '../../../hooks/useClients';
import { usePolling } from '../../../hooks/usePolling';
import { TerminalDialog } from '../TerminalDialog';
import { Player } from './Player';
import { readCast } from './readCast';

export default function ReplayDialog(props: {
  id: string;
  title: string;
  onClose(): void;
}): JSX.Element {
  const { id } = props;
  const clients = useClients();
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) => clients.shells.recording(id, signal),
      [clients, id],
    ),
  );
  return (
    <TerminalDialog title={props.title} onClose={props.onClose}>
      {polled.value ? (
        <Replay id={id} recording={polled.value} />
      ) : (
        <PolledScreen
          polled={polled}
          subject="recording"
          loadingLabel="Reading the recording…"
        >
          {() => null}
        </PolledScreen>
      )}
    </TerminalDialog>
  );
}

function Replay({
  id,
  recording,
}: {
  id: string;
  recording: ShellRecording;
}): JSX.Element {
  const cast = useMemo(() => readCast(recording.cast), [recording]);
  const download = (): void =>
    saveFile(
      new Blob([recording.cast], { type: 'application/x-asciicast' }),
      `${id}.cast`,
    );
  return (
    <>
      {recording.integrity === 'altered' ? (
        <Alert
          role="alert"
          status="danger"
          icon
          title="This recording has been altered"
          description="It does not match the hash in the shell's closing record. Tell your security team."
        />
      ) : (
        <Text>
          {recording.integrity === 'intact'
            ? "It matches the hash in the shell's closing record."
            : 'The shell has no closing record yet. This is what it has printed so far.'}{' '}
          {recording.isUnfinished &&
            'The connection ended before the command did, so anything that it printed later is not here. '}
          Long pauses are shortened.
        </Text>
      )}
      {(cast.isCut || recording.isCut) && (
        <Alert
          role="note"
          status="warning"
          icon
          title={
            cast.isCut
              ? 'The recording was cut at 10 MiB.'
              : 'The end of the output may be missing from this recording.'
          }
        />
      )}
      {cast.command && (
        <div style={{ flexShrink: 0 }}>
          <CodeBlock
            label="Command"
            text={`$ ${cast.command}`}
            maxHeight={72}
          />
        </div>
      )}
      <Player cast={cast}>
        <Button
          variant="secondary"
          iconStart={<RiDownloadLine />}
          onPress={download}
        >
          Download
        </Button>
      </Player>
    </>
  );
}
