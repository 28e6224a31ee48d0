import {
  AuditHistogram,
  OutcomeCounts,
} from '@periscope/plugin-periscope-common';
import {
  inBatches,
  RecordSearch,
  Tally,
} from '../../core/auditStore/search/RecordSearch';

const MAX_COUNTED = 100_000;
const BATCH_SIZE = 5000;
const MAX_BUCKETS = 60;

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const BUCKET_SIZES = [
  ...[1, 5, 10, 30].map(n => n * SECOND),
  ...[1, 2, 5, 10, 30].map(n => n * MINUTE),
  ...[1, 3, 6, 12].map(n => n * HOUR),
];

/** Counts the matching records by time and outcome. An open end of the range is the oldest record, or now. */
export async function countOverTime(
  search: RecordSearch,
  range: { from?: number; to?: number },
): Promise<AuditHistogram> {
  const tallies: Tally[] = [];
  let truncated = false;
  for await (const batch of inBatches(BATCH_SIZE, (...next) =>
    search.tallies(...next),
  )) {
    truncated = tallies.length >= MAX_COUNTED;
    if (truncated) {
      break;
    }
    tallies.push(...batch);
  }
  if (tallies.length === 0) {
    return { bucketMs: MINUTE, buckets: [], total: 0, truncated };
  }

  const oldest = tallies.reduce((a, b) => Math.min(a, b.timeMs), Infinity);
  const newest = tallies.reduce((a, b) => Math.max(a, b.timeMs), -Infinity);
  const from = truncated ? oldest : (range.from ?? oldest);
  const to = range.to ?? Math.max(newest, Date.now());
  const leastSize = (to - from) / MAX_BUCKETS;
  const bucketMs =
    BUCKET_SIZES.find(size => size >= leastSize) ??
    Math.ceil(leastSize / DAY) * DAY;

  const first = Math.floor(from / bucketMs);
  const buckets = Array.from(
    { length: Math.floor(to / bucketMs) - first + 1 },
    (_, index) => ({
      start: new Date((first + index) * bucketMs).toISOString(),
      counts: {} as OutcomeCounts,
    }),
  );
  for (const { timeMs, outcome } of tallies) {
    const { counts } = buckets[Math.floor(timeMs / bucketMs) - first];
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
  return { bucketMs, buckets, total: tallies.length, truncated };
}
