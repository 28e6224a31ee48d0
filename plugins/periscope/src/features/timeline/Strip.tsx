import { Flex, Text } from '@backstage/ui';
import { TimelineEntry } from '@periscope/plugin-periscope-common';
import { Fragment } from 'react';
import { entryKey, isFailure } from './entryTypes';
import styles from './Timeline.module.css';

const MIN_SPAN_MS = 300_000;
const DAY_MS = 86_400_000;
const TICKS = [0, 0.25, 0.5, 0.75];
/** As a share of the span, so that no mark touches an end. */
const MARGIN = 0.02;

/** Changes and failures over time, in one lane for each cluster. The list has the same, for keyboards and screen readers. */
export function Strip(props: {
  entries: TimelineEntry[];
  from?: number;
  onChoose(entry: TimelineEntry): void;
}): JSX.Element {
  const { entries, onChoose } = props;
  const now = Date.now();
  const span = Math.max(
    MIN_SPAN_MS,
    now -
      (props.from ?? Math.min(...entries.map(({ time }) => Date.parse(time)))),
  );
  const [start, length] = [now - span * (1 + MARGIN), span * (1 + 2 * MARGIN)];
  const percentAt = (time: string): number =>
    100 * Math.min(1, Math.max(0, (Date.parse(time) - start) / length));
  const format = new Intl.DateTimeFormat(undefined, {
    ...(span > DAY_MS / 2 && { month: 'short', day: 'numeric' }),
    ...(span < 5 * DAY_MS && { hour: 'numeric', minute: '2-digit' }),
  });
  const clusters = [...new Set(entries.map(({ cluster }) => cluster))].sort();

  return (
    <div
      role="group"
      aria-label="Changes and failures over time"
      className={styles.strip}
    >
      {clusters.map(cluster => (
        <Fragment key={cluster}>
          <Text weight="bold" truncate>
            {cluster}
          </Text>
          <div className={styles.lane} aria-hidden>
            {entries
              .filter(entry => entry.cluster === cluster)
              .reverse()
              .map(entry => {
                const left = percentAt(entry.time);
                const width = isFailure(entry)
                  ? `${percentAt(entry.lastTime ?? entry.time) - left}%`
                  : undefined;
                return (
                  <button
                    key={entryKey(entry)}
                    type="button"
                    tabIndex={-1}
                    title={entry.summary}
                    className={
                      isFailure(entry) ? styles.failure : styles.change
                    }
                    style={{ left: `${left}%`, width }}
                    onClick={() => onChoose(entry)}
                  />
                );
              })}
          </div>
        </Fragment>
      ))}
      <div className={styles.axis}>
        {TICKS.map(at => (
          <span key={at}>{format.format(start + at * length)}</span>
        ))}
        <span>Now</span>
      </div>
    </div>
  );
}

export function StripLegend(): JSX.Element {
  return (
    <Flex gap="4" aria-hidden>
      <Text variant="body-small" color="secondary" className={styles.legend}>
        <span className={styles.change} />
        Change
      </Text>
      <Text variant="body-small" color="secondary" className={styles.legend}>
        <span className={styles.failure} />
        Failure
      </Text>
    </Flex>
  );
}
