import { Button, Flex, Text } from '@backstage/ui';
import {
  RiDownloadLine,
  RiPauseLine,
  RiPlayLine,
  RiSkipDownLine,
  RiSkipUpLine,
} from '@remixicon/react';
import { Tone, ToneIcon } from '../../../components/ToneIcon';
import { LogSession, LogView } from '../LogSession';
import { SourceList } from './SourceList';

const STATUSES: Record<LogView['status'], [Tone, string]> = {
  loading: ['waiting', 'Loading'],
  following: ['good', 'Following'],
  reconnecting: ['waiting', 'Connecting'],
  paused: ['neutral', 'Paused'],
};

export function Controls(props: {
  session: LogSession;
  view: LogView;
  isDownloading: boolean;
  onDownload(): void;
}): JSX.Element {
  const { session, view } = props;
  const [tone, status] = STATUSES[view.status];
  const isPaused = view.status === 'paused';
  return (
    <Flex align="center" gap="2" style={{ flexWrap: 'wrap' }}>
      {session.canFollow && (
        <Button
          variant="secondary"
          iconStart={isPaused ? <RiPlayLine /> : <RiPauseLine />}
          onPress={() => (isPaused ? session.follow() : session.pause())}
        >
          {isPaused ? 'Follow' : 'Pause'}
        </Button>
      )}
      <Button
        variant="tertiary"
        iconStart={<RiSkipUpLine />}
        onPress={() => session.jumpTo('head')}
      >
        Head
      </Button>
      <Button
        variant="tertiary"
        iconStart={<RiSkipDownLine />}
        onPress={() => session.jumpTo('tail')}
      >
        Tail
      </Button>
      <Button
        variant="tertiary"
        iconStart={<RiDownloadLine />}
        isDisabled={props.isDownloading}
        onPress={props.onDownload}
      >
        Download
      </Button>
      <SourceList sources={view.sources.filter(({ isRead }) => isRead)} />
      {session.canFollow && (
        <Flex
          align="center"
          gap="1"
          role="status"
          style={{ marginLeft: 'auto' }}
        >
          <ToneIcon tone={tone} />
          <Text>{status}</Text>
        </Flex>
      )}
    </Flex>
  );
}
