import { AuditHistogram } from '@periscope/plugin-periscope-common';

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;
const MAX_TICKS = 6;

/** The top of the axis: a round number whose half is whole. */
export function axisTop(highest: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(highest / 2, 1)));
  return 2 * unit * Math.max(1, Math.ceil(highest / 2 / unit));
}

/** As exact as the buckets are. */
export function spanInWords(start: string, bucketMs: number): string {
  const from = Date.parse(start);
  return new Intl.DateTimeFormat(undefined, {
    dateStyle: 'medium',
    timeStyle: bucketMs < MINUTE_MS ? 'medium' : 'short',
  }).formatRange(from, from + bucketMs);
}

/** Labels for the time axis, each with how far along it stands, from 0 to 1. */
export function timeTicks({
  buckets,
  bucketMs,
}: AuditHistogram): Array<{ at: number; label: string }> {
  const step = Math.ceil(buckets.length / MAX_TICKS);
  const format = new Intl.DateTimeFormat(undefined, {
    ...(bucketMs * buckets.length > DAY_MS / 2 && {
      month: 'short',
      day: 'numeric',
    }),
    ...(bucketMs * step < DAY_MS && { hour: 'numeric', minute: '2-digit' }),
    ...(bucketMs < MINUTE_MS && { second: '2-digit' }),
  });
  // A label too near the end would be cut short.
  return buckets.flatMap(({ start }, index) =>
    index % step === 0 && index + step <= buckets.length
      ? { at: index / buckets.length, label: format.format(new Date(start)) }
      : [],
  );
}
