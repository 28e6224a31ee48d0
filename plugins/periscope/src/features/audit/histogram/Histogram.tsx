import { Flex, Skeleton, Text } from '@backstage/ui';
import {
  AUDIT_OUTCOMES,
  AuditHistogram,
} from '@periscope/plugin-periscope-common';
import { ComponentProps, useCallback, useRef, useState } from 'react';
import { FailureAlert } from '../../../components/FailureAlert';
import { counted } from '../../../components/words';
import { useClients } from '../../../hooks/useClients';
import { usePolling } from '../../../hooks/usePolling';
import { filtersOf, Selection } from '../filters/selection';
import { OUTCOMES } from '../outcomes';
import { Bars } from './Bars';
import styles from './Histogram.module.css';

/** Counting reads far more rows than a page does. */
const POLL_INTERVAL_MS = 120_000;
const HEIGHT = 124;

type OnChoose = ComponentProps<typeof Bars>['onChoose'];

export function Histogram(props: {
  selection: Selection;
  /** A change counts the records again. */
  refreshes: number;
  onChoose: OnChoose;
}): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  return (
    <div
      ref={frame}
      role="group"
      aria-label="Records over time"
      tabIndex={-1}
      className={styles.histogram}
    >
      <Counted
        key={props.refreshes}
        selection={props.selection}
        onChoose={span => {
          // The chosen bar is about to go, and would take the keyboard's place in the page with it.
          frame.current?.focus({ preventScroll: true });
          props.onChoose(span);
        }}
      />
    </div>
  );
}

function Counted({
  selection,
  onChoose,
}: {
  selection: Selection;
  onChoose: OnChoose;
}): JSX.Element {
  const clients = useClients();
  const { value, failure, refresh } = usePolling(
    useCallback(
      (signal: AbortSignal) =>
        clients.audit.histogram(filtersOf(selection), signal),
      [clients, selection],
    ),
    POLL_INTERVAL_MS,
  );
  return (
    <Flex direction="column" gap="3">
      {/* A rejected filter is explained once, by the list. */}
      {failure && (failure.status ?? 500) >= 500 && (
        <FailureAlert
          subject="counts"
          failure={failure}
          isStale={Boolean(value)}
          onRetry={refresh}
        />
      )}
      {!value && !failure && <Skeleton width="100%" height={HEIGHT} />}
      {value && value.total > 0 && (
        <Chart histogram={value} onChoose={onChoose} />
      )}
    </Flex>
  );
}

function Chart({
  histogram,
  onChoose,
}: {
  histogram: AuditHistogram;
  onChoose: OnChoose;
}): JSX.Element {
  const { buckets, total, truncated } = histogram;
  const [pointed, setPointed] = useState<string>();
  const totals = AUDIT_OUTCOMES.map(outcome => ({
    outcome,
    count: buckets.reduce((sum, { counts }) => sum + (counts[outcome] ?? 0), 0),
  })).filter(({ count }) => count > 0);

  return (
    <div style={{ minHeight: HEIGHT }}>
      <Flex
        align="center"
        justify="between"
        style={{ flexWrap: 'wrap', rowGap: 4 }}
      >
        <Text weight="bold">
          {truncated
            ? `The newest ${counted(total, 'record')}; more match`
            : counted(total, 'record')}
        </Text>
        <Flex
          role="list"
          aria-label="Legend"
          style={{ flexWrap: 'wrap', rowGap: 4 }}
        >
          {totals.map(({ outcome, count }) => (
            <Flex key={outcome} role="listitem" align="center" gap="1.5">
              <span className={`${styles.swatch} ${styles[outcome]}`} />
              <Text variant="body-small">
                {OUTCOMES[outcome].title} {count.toLocaleString()}
              </Text>
            </Flex>
          ))}
        </Flex>
      </Flex>
      <Bars histogram={histogram} onPoint={setPointed} onChoose={onChoose} />
      <Text
        as="p"
        variant="body-small"
        color={pointed ? 'primary' : 'secondary'}
        style={{ marginTop: 4 }}
        aria-hidden
      >
        {pointed ?? 'Choose a bar to narrow the time range.'}
      </Text>
    </div>
  );
}
