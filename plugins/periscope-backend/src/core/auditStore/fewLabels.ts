import { Labels } from './auditEntries';

const MAX_LABELS = 10;
const MAX_LENGTH = 512;

/** The labels by which services are most often selected. */
const TELLING = /^(backstage\.io\/|app\.kubernetes\.io\/|app$)/;

/** Enough labels to find a record under its service, for a record that a user can cause with no permission. */
export function fewLabels(labels: Labels | undefined): Labels | undefined {
  let left = MAX_LENGTH;
  return (
    labels &&
    Object.fromEntries(
      Object.entries(labels)
        .sort(([a], [b]) => Number(TELLING.test(b)) - Number(TELLING.test(a)))
        .slice(0, MAX_LABELS)
        .filter(([key, value]) => (left -= key.length + value.length) >= 0),
    )
  );
}
