import {
  Button,
  Card,
  CardBody,
  Flex,
  Select,
  Switch,
  Text,
} from '@backstage/ui';
import { Timeline } from '@periscope/plugin-periscope-common';
import { RiRefreshLine } from '@remixicon/react';
import { useCallback, useState } from 'react';
import { useSearchParams } from 'react-router-dom';
import { EmptyNote } from '../../components/EmptyNote';
import { PolledScreen } from '../../components/PolledScreen';
import { RANGES } from '../../components/timeRanges';
import { counted } from '../../components/words';
import { useClients } from '../../hooks/useClients';
import { useOnGrantChange } from '../../hooks/useOnGrantChange';
import { usePolling } from '../../hooks/usePolling';
import { EntryLinks, EntryRow } from './EntryRow';
import { entryKey, isFailure } from './entryTypes';
import { Sources } from './Sources';
import { Strip, StripLegend } from './Strip';
import styles from './Timeline.module.css';

const POLL_INTERVAL_MS = 60_000;
const SHOWN_AT_ONCE = 50;
const ANY = 'any';

const RANGE_OPTIONS = [
  { value: ANY, label: 'Any time' },
  ...RANGES.map(({ id, label }) => ({ value: id, label })),
];

/** What changed in a service on all of its clusters. Its choices are in the URL. */
export function TimelineCard({
  entityRef,
  ...links
}: EntryLinks & { entityRef: string }): JSX.Element {
  const clients = useClients();
  const [query, setQuery] = useSearchParams();
  const range = RANGES.find(({ id }) => id === query.get('since'));
  const showsFailures = query.get('failures') !== 'false';
  const choose = (key: string, value: string): void =>
    setQuery(
      Object.entries({ ...Object.fromEntries(query), [key]: value }).filter(
        ([, given]) => given,
      ),
    );
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) =>
        clients.audit.timeline(
          entityRef,
          { from: range && new Date(Date.now() - range.ms).toISOString() },
          signal,
        ),
      [clients, entityRef, range],
    ),
    POLL_INTERVAL_MS,
  );
  useOnGrantChange(polled.refresh);

  return (
    <PolledScreen
      polled={polled}
      subject="timeline"
      loadingLabel="Reading what changed…"
    >
      {timeline => (
        <Card role="region" aria-label="Changes">
          <CardBody>
            <Flex direction="column" gap="4">
              <Flex
                align="center"
                justify="between"
                gap="3"
                style={{ flexWrap: 'wrap' }}
              >
                <Flex align="center" gap="4" style={{ flexWrap: 'wrap' }}>
                  <Text as="h3" variant="title-x-small" weight="bold">
                    {counted(
                      timeline.items.filter(entry => !isFailure(entry)).length,
                      'change',
                    )}
                  </Text>
                  <StripLegend />
                </Flex>
                <Flex align="center" gap="3" style={{ flexWrap: 'wrap' }}>
                  <Switch
                    label="Warnings and restarts"
                    isSelected={showsFailures}
                    onChange={isOn => choose('failures', isOn ? '' : 'false')}
                  />
                  <Select
                    aria-label="Time range"
                    options={RANGE_OPTIONS}
                    value={range?.id ?? ANY}
                    onChange={id =>
                      choose('since', id === ANY ? '' : String(id))
                    }
                    style={{ width: 170, flex: 'none' }}
                  />
                  <Button
                    variant="tertiary"
                    iconStart={<RiRefreshLine />}
                    onPress={polled.refresh}
                  >
                    Refresh
                  </Button>
                </Flex>
              </Flex>
              <Entries
                {...links}
                timeline={timeline}
                showsFailures={showsFailures}
                from={range && Date.now() - range.ms}
              />
              <Sources sources={timeline.sources} />
            </Flex>
          </CardBody>
        </Card>
      )}
    </PolledScreen>
  );
}

function Entries({
  timeline,
  showsFailures,
  from,
  ...links
}: EntryLinks & {
  timeline: Timeline;
  showsFailures: boolean;
  from?: number;
}): JSX.Element {
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  const [chosen, setChosen] = useState<{ key: string; at: number }>();
  const { warnings } = timeline;
  const entries = timeline.items.filter(
    entry => showsFailures || !isFailure(entry),
  );
  const newest = entries.find(entry => !isFailure(entry));
  return (
    <>
      {entries.length > 0 && (
        <Strip
          entries={entries}
          from={from}
          onChoose={entry => {
            setShown(Math.max(shown, entries.indexOf(entry) + 1));
            setChosen({ key: entryKey(entry), at: Date.now() });
          }}
        />
      )}
      {warnings.length > 0 && (
        <details className={styles.sources} open={entries.length === 0}>
          <summary>
            Some changes may be missing ({counted(warnings.length, 'reason')})
          </summary>
          <ul>
            {warnings.map(warning => (
              <li key={warning}>{warning}</li>
            ))}
          </ul>
        </details>
      )}
      {entries.length === 0 && (
        <EmptyNote title="No change is known">
          The clusters and the audit history show none for this service
          {from ? ' in this time range' : ''}.
        </EmptyNote>
      )}
      <ol aria-label="Timeline" className={styles.entries}>
        {entries.slice(0, shown).map(entry => {
          const key = entryKey(entry);
          return (
            <EntryRow
              key={key}
              {...links}
              entry={entry}
              isOpenAtFirst={entry === newest}
              chosenAt={chosen?.key === key ? chosen.at : undefined}
            />
          );
        })}
      </ol>
      {shown < entries.length && (
        <Flex justify="center">
          <Button
            variant="secondary"
            onPress={() => setShown(shown + SHOWN_AT_ONCE)}
          >
            Show older entries
          </Button>
        </Flex>
      )}
    </>
  );
}
