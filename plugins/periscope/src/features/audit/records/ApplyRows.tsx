import { useApi } from '@backstage/frontend-plugin-api';
import { ButtonIcon, Cell, Row, Text } from '@backstage/ui';
import { ApplySummary, AuditRecord } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiArrowRightSLine } from '@remixicon/react';
import { useCallback, useState } from 'react';
import { periscopeApiRef } from '../../../api/PeriscopeApi';
import { FailureAlert } from '../../../components/FailureAlert';
import { counted } from '../../../components/words';
import { WrappingCell } from '../../../components/WrappingCell';
import { usePages } from '../../../hooks/usePages';
import { usePolling } from '../../../hooks/usePolling';
import { filtersOf } from '../filters/selection';
import { countsInWords, OUTCOMES, worstOf } from '../outcomes';
import { AuditLocation } from '../useAuditLocation';
import { ActionCells, COLUMNS, WhenCell, WhoCell } from './cells';
import { RecordRow } from './RecordRow';

const POLL_INTERVAL_MS = 10_000;
const PAGE_SIZE = 20;

/** One apply as one entry, which opens to its records. */
export function ApplyRows(props: {
  newest: AuditRecord;
  summary: ApplySummary;
  location: AuditLocation;
}): JSX.Element {
  const { newest, summary, location } = props;
  const [isOpen, setOpen] = useState(false);
  const documents = counted(summary.documents, 'document');
  const worst = worstOf(summary.outcomes);
  const toggle = (): void => setOpen(!isOpen);

  return (
    <>
      <Row onAction={toggle}>
        <WhenCell
          time={newest.time}
          mark={
            <ButtonIcon
              variant="tertiary"
              aria-label={`Records of the apply of ${documents}`}
              aria-expanded={isOpen}
              icon={isOpen ? <RiArrowDownSLine /> : <RiArrowRightSLine />}
              style={{ flexShrink: 0 }}
              onPress={toggle}
            />
          }
        >
          {time => <Text>{time}</Text>}
        </WhenCell>
        <WhoCell record={newest} />
        {summary.documents === 1 ? (
          <ActionCells record={newest} />
        ) : (
          <>
            <WrappingCell
              title="apply"
              description={summary.dryRun ? 'dry run' : undefined}
            />
            <WrappingCell title={documents} />
            <WrappingCell title={newest.cluster} />
            <WrappingCell
              {...OUTCOMES[worst]}
              description={
                summary.outcomes[worst] === summary.documents
                  ? `All ${documents}`
                  : countsInWords(summary.outcomes)
              }
            />
          </>
        )}
      </Row>
      {isOpen && <Records requestId={newest.requestId} location={location} />}
    </>
  );
}

function Records({
  requestId,
  location,
}: {
  requestId: string;
  location: AuditLocation;
}): JSX.Element {
  const { selection } = location;
  const api = useApi(periscopeApiRef);
  const { cursor, controls } = usePages([
    'Later in this apply',
    'Earlier in this apply',
  ]);
  const {
    value: page,
    failure,
    refresh,
  } = usePolling(
    useCallback(
      (signal: AbortSignal) =>
        api.listAuditRecords(
          { ...filtersOf(selection), requestId, cursor, limit: PAGE_SIZE },
          { signal },
        ),
      [api, selection, requestId, cursor],
    ),
    POLL_INTERVAL_MS,
  );
  const pager = controls(page?.nextCursor);

  return (
    <>
      {page?.items.map(record => (
        <RecordRow
          key={record.id}
          record={record}
          location={location}
          isNested
        />
      ))}
      {(!page || failure || pager) && (
        <Row textValue="More of this apply">
          <Cell colSpan={COLUMNS.length}>
            {failure && (
              <FailureAlert
                subject="apply's records"
                failure={failure}
                isStale={Boolean(page)}
                onRetry={refresh}
              />
            )}
            {!page && !failure && (
              <Text color="secondary">Reading the apply's records…</Text>
            )}
            {pager}
          </Cell>
        </Row>
      )}
    </>
  );
}
