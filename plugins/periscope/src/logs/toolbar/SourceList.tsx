import { Button, DialogTrigger, Flex, Popover, Text } from '@backstage/ui';
import { LogSource, logSourceKey } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine } from '@remixicon/react';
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

/** Each container that is read, with the time of its last line. */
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
        <Flex direction="column" gap="2" role="list">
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
                  source.lastTime
                    ? `last line ${TIME.format(new Date(source.lastTime))}`
                    : 'no line read',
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
