import { Button, DialogTrigger, Flex, Popover, Text } from '@backstage/ui';
import { LogSource, logSourceKey } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine } from '@remixicon/react';
import { READABLE } from '../../../components/readable';
import { sourceColour } from '../sourceNames';

const TIME = new Intl.DateTimeFormat(undefined, {
  dateStyle: 'medium',
  timeStyle: 'medium',
});

const STATES: Record<LogSource['state'], string> = {
  waiting: 'not started',
  running: 'running',
  ended: 'not running',
  gone: 'pod deleted',
};

function sizeOf(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB'];
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

function lastLineOf({ lastTime, onNode }: LogSource): string {
  const time = [onNode?.lastTime, lastTime].filter(Boolean).sort().at(-1);
  return time ? `last line ${TIME.format(new Date(time))}` : 'no line read';
}

/** Each container that is read, with the time of its last line, and its log's size where a node's reader tells it. */
export function SourceList({
  sources,
}: {
  sources: LogSource[];
}): JSX.Element | null {
  if (sources.length === 0) {
    return null;
  }
  return (
    <DialogTrigger>
      <Button variant="tertiary" iconEnd={<RiArrowDownSLine />}>
        {sources.length === 1 ? '1 container' : `${sources.length} containers`}
      </Button>
      <Popover placement="bottom start" aria-label="Containers" hideArrow>
        <Flex direction="column" gap="2" role="list" style={READABLE}>
          {sources.map(source => (
            <Flex
              key={logSourceKey(source)}
              role="listitem"
              direction="column"
              gap="0"
              pl="2"
              style={{
                borderLeft: `3px solid ${sourceColour(source)}`,
                overflowWrap: 'anywhere',
              }}
            >
              <Text>
                {source.pod} <strong>{source.container}</strong>
              </Text>
              <Text variant="body-small" color="secondary">
                {[
                  source.cluster,
                  source.node,
                  source.isInit && 'init',
                  STATES[source.state],
                  lastLineOf(source),
                  source.onNode &&
                    `${sizeOf(source.onNode.bytes)}, read on its node`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </Text>
            </Flex>
          ))}
        </Flex>
      </Popover>
    </DialogTrigger>
  );
}
