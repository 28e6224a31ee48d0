import {
  compareLogLines,
  LogLine,
  LogPlace,
  logPlaceOf,
  logSourceKey,
} from '@periscope/plugin-periscope-common';

export const MAX_ROWS = 10_000;
const MAX_CHARACTERS = 16 * 1024 * 1024;

/** A line; or, with `isGap`, the place where some may be missing, and the reason as its message. */
export interface Row extends LogLine {
  key: string;
  isGap?: boolean;
}

export function rowOf(line: LogLine, isGap = false): Row {
  // A gap comes after the lines that have its time.
  const repeat = isGap ? Number.MAX_SAFE_INTEGER : line.repeat;
  const key = `${line.time} ${logSourceKey(line)} ${repeat ?? 0}`;
  return { ...line, repeat, key, isGap };
}

/** Puts rows in their places, each once, and lets go of what no longer fits at the other end than `keep`. */
export function addRows(
  rows: Row[],
  added: Row[],
  keep: 'oldest' | 'newest',
): { rows: Row[]; hasDropped: boolean } {
  // A line that was unfinished comes again, whole, with the same key.
  const byKey = new Map(added.map(row => [row.key, row]));
  const all = rows
    .filter(({ key }) => !byKey.has(key))
    .concat([...byKey.values()])
    .sort(compareLogLines);

  const inward = keep === 'oldest' ? all : all.toReversed();
  let characters = 0;
  const firstOut = inward.findIndex(({ message }, index) => {
    characters += message.length;
    return index >= MAX_ROWS || characters > MAX_CHARACTERS;
  });
  if (firstOut < 0) {
    return { rows: all, hasDropped: false };
  }
  return {
    rows: keep === 'oldest' ? all.slice(0, firstOut) : all.slice(-firstOut),
    hasDropped: true,
  };
}

/** Each container's last whole line, from which the backend goes on. */
export function resumePlaces(rows: Row[]): LogPlace[] {
  const last = new Map<string, Row>();
  for (const row of rows) {
    if (!row.isGap && !row.partial) {
      last.set(logSourceKey(row), row);
    }
  }
  return [...last.values()].map(logPlaceOf);
}
