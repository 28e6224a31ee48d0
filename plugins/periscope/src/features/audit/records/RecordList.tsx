import { useApi } from '@backstage/frontend-plugin-api';
import { Alert, Flex, Skeleton } from '@backstage/ui';
import { useCallback } from 'react';
import { periscopeApiRef } from '../../../api/PeriscopeApi';
import { EmptyNote } from '../../../components/EmptyNote';
import { FailureAlert } from '../../../components/FailureAlert';
import { usePages } from '../../../hooks/usePages';
import { usePolling } from '../../../hooks/usePolling';
import { BadFilter } from '../filters/BadFilter';
import { filtersOf } from '../filters/selection';
import { AuditLocation } from '../useAuditLocation';
import { AuditTable } from './AuditTable';

const POLL_INTERVAL_MS = 10_000;
const PAGE_SIZE = 25;

/** The records that match, a page at a time. The filters must not change while it is mounted. */
export function RecordList({
  location,
}: {
  location: AuditLocation;
}): JSX.Element {
  const { selection } = location;
  const api = useApi(periscopeApiRef);
  const { cursor, controls } = usePages();
  const {
    value: page,
    failure,
    refresh,
  } = usePolling(
    useCallback(
      (signal: AbortSignal) =>
        api.listAuditRecords(
          {
            ...filtersOf(selection),
            cursor,
            limit: PAGE_SIZE,
            // A user who filters by request wants its individual records.
            group: selection.requestId ? undefined : 'apply',
          },
          { signal },
        ),
      [api, selection, cursor],
    ),
    POLL_INTERVAL_MS,
  );

  // 404 is for a service that the catalog does not have.
  if (
    failure?.status === 400 ||
    (failure?.status === 404 && selection.entityRef)
  ) {
    return <BadFilter message={failure.message} />;
  }
  return (
    <Flex direction="column" gap="3">
      {failure && (
        <FailureAlert
          subject="records"
          failure={failure}
          isStale={Boolean(page)}
          onRetry={refresh}
        />
      )}
      {page?.warnings?.map(warning => (
        <Alert
          key={warning}
          role="note"
          status="warning"
          icon
          title="Some records may be missing"
          description={warning}
        />
      ))}
      {!page && !failure && (
        <div role="status" aria-label="Reading the records…">
          <Skeleton width="100%" height={320} />
        </div>
      )}
      {page && page.items.length > 0 && (
        <AuditTable items={page.items} location={location} />
      )}
      {page?.items.length === 0 && (
        <NoRecords
          location={location}
          isFirst={!cursor}
          isLast={!page.nextCursor}
        />
      )}
      {controls(page?.nextCursor)}
    </Flex>
  );
}

function NoRecords(props: {
  location: AuditLocation;
  isFirst: boolean;
  isLast: boolean;
}): JSX.Element {
  if (!props.isLast) {
    return (
      <EmptyNote title="Nothing found so far">
        A long history is searched in parts. Click Older to continue the search.
      </EmptyNote>
    );
  }
  if (!props.isFirst) {
    return (
      <EmptyNote title="No older records">
        The search has reached the start of the history.
      </EmptyNote>
    );
  }
  if (props.location.isFiltered) {
    return (
      <EmptyNote title="No records match">
        A filter matches a whole value, not a part of one. Widen the time range,
        or clear the filters.
      </EmptyNote>
    );
  }
  return (
    <EmptyNote title="No records yet">
      Changes made {props.location.isOnEntity && 'to this service '}through
      Periscope appear here, and so do reads of logs, Secrets and Helm values. A
      restart on the Workloads tab is one such change.
    </EmptyNote>
  );
}
