import {
  ApplySummary,
  AuditOutcome,
  AuditPage,
  OutcomeCounts,
} from '@periscope/plugin-periscope-common';
import {
  Found,
  inBatches,
  RecordSearch,
} from '../../core/auditStore/search/RecordSearch';

/** More than an apply can make: two records for each of 1,000 documents. */
const MAX_APPLY_RECORDS = 5000;
/** A grouped page ends early once it has read this many records. */
const MAX_RECORDS_READ = 10_000;

export async function readPage(
  search: RecordSearch,
  limit: number,
  cursor?: number,
): Promise<AuditPage> {
  const found = await search.records(limit + 1, cursor);
  const page = found.slice(0, limit);
  return {
    items: page.map(({ record }) => record),
    nextCursor: found.length > limit ? String(page.at(-1)?.seq) : undefined,
  };
}

/** A page on which each apply appears once, at the position of its newest record. */
export async function readGroupedPage(
  search: RecordSearch,
  limit: number,
  cursor?: number,
): Promise<AuditPage> {
  const items: AuditPage['items'] = [];
  const applies = new Set<string>();
  let read = 0;
  const batches = inBatches(
    Math.max(limit + 1, 100),
    (...range) => search.records(...range),
    cursor,
  );
  for await (const batch of batches) {
    for (const { seq, record } of batch) {
      const isApply = record.document !== undefined;
      read++;
      if (isApply && applies.has(record.requestId)) {
        continue;
      }
      if (items.length === limit || read > MAX_RECORDS_READ) {
        return { items, nextCursor: String(seq + 1) };
      }
      if (!isApply) {
        items.push(record);
        continue;
      }
      applies.add(record.requestId);
      const all = await search
        .narrowed({ requestId: record.requestId })
        .records(MAX_APPLY_RECORDS);
      read += all.length;
      // Otherwise the apply appeared on an earlier page.
      if (!(all[0]?.seq > seq)) {
        items.push(
          all.length > 1 ? { ...record, apply: summarize(all) } : record,
        );
      }
    }
  }
  return { items };
}

function summarize(newestFirst: Found[]): ApplySummary {
  const lastOutcomes = new Map<number | undefined, AuditOutcome>(
    newestFirst
      .toReversed()
      .map(({ record }) => [record.document, record.outcome]),
  );
  const outcomes: OutcomeCounts = {};
  for (const outcome of lastOutcomes.values()) {
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  return {
    documents: lastOutcomes.size,
    outcomes,
    dryRun: newestFirst.every(({ record }) => record.dryRun),
  };
}
