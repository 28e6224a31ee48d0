import { AuditRecord } from '@periscope/plugin-periscope-common';
import { PeriscopeApi } from '../../../api/PeriscopeApi';
import { RecordAddress } from '../useAuditLocation';

const PAGE_SIZE = 1000;
/** More than the largest apply fills. */
const MAX_PAGES = 20;

/** Null if its request has no such record that the user may read. */
export async function findRecord(
  api: PeriscopeApi,
  { id, requestId }: RecordAddress,
  signal: AbortSignal,
): Promise<AuditRecord | null> {
  let cursor: string | undefined;
  for (let pages = 0; pages < MAX_PAGES; pages++) {
    const page = await api.listAuditRecords(
      { requestId, cursor, limit: PAGE_SIZE },
      { signal },
    );
    const record = page.items.find(item => item.id === id);
    cursor = page.nextCursor;
    if (record || !cursor) {
      return record ?? null;
    }
  }
  return null;
}
