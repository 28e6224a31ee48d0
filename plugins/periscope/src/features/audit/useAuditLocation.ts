import { AuditRecord } from '@periscope/plugin-periscope-common';
import { useMemo } from 'react';
import { useLocation, useNavigate } from 'react-router-dom';
import { Selection, selectionOf } from './filters/selection';

/** Records are looked up by their request. */
export type RecordAddress = Pick<AuditRecord, 'id' | 'requestId'>;

export interface AuditLocation {
  /** The filters, with the tab's service. It is the same object until one of them changes. */
  selection: Selection;
  /** Whether the service is the tab's, and so no filter to edit. */
  isOnEntity: boolean;
  isFiltered: boolean;
  /** The one whose details are open. */
  record?: RecordAddress;
  /** An empty value removes its filter. */
  change(filters: Selection): void;
  /** Drops every other filter, and closes the details. */
  showOnly(filters: Selection): void;
  hrefOf(record: RecordAddress): string;
  open(record: RecordAddress): void;
  close(): void;
}

/** The screen's state is its URL, so that filters and a record can be shared. */
export function useAuditLocation(entityRef?: string): AuditLocation {
  const { pathname, search } = useLocation();
  const navigate = useNavigate();
  const query = new URLSearchParams(search);
  const chosen = selectionOf(query);
  if (entityRef) {
    delete chosen.entityRef;
  }
  const asText = JSON.stringify({ entityRef, ...chosen });
  const selection = useMemo((): Selection => JSON.parse(asText), [asText]);

  const hrefWith = (parameters: Record<string, string>): string => {
    // On a service's tab, an address without filters would be the timeline's.
    const view = entityRef ? 'records' : '';
    const given = Object.entries({ view, ...parameters }).filter(
      ([, value]) => value,
    );
    return `${pathname}?${new URLSearchParams(given)}`;
  };
  const hrefOf = ({ id, requestId }: RecordAddress): string =>
    hrefWith({ ...chosen, record: id, recordRequest: requestId });
  const id = query.get('record');
  const requestId = query.get('recordRequest');

  return {
    selection,
    isOnEntity: Boolean(entityRef),
    isFiltered: Object.keys(chosen).length > 0,
    record: id && requestId ? { id, requestId } : undefined,
    change: filters => navigate(hrefWith({ ...chosen, ...filters })),
    showOnly: filters => navigate(hrefWith(filters)),
    hrefOf,
    open: record => navigate(hrefOf(record)),
    close: () => navigate(hrefWith(chosen), { replace: true }),
  };
}

/** Whether an address of a service's tab is for its records. Links with filters have always been. */
export function isForRecords(query: URLSearchParams): boolean {
  return (
    query.get('view') === 'records' ||
    query.has('record') ||
    Object.keys(selectionOf(query)).length > 0
  );
}
