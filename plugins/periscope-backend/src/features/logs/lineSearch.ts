import { LogLine, LogQuery } from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { Offload } from '../../core/workers/workerTask';
import { findMatchesTask } from './findMatches';

/** The limit for one read, however many containers it has. Other batches wait, and so do their streams. */
const BATCHES_AT_ONCE = 4;

export type LineFilter = (lines: LogLine[]) => Promise<LogLine[]>;

/** Keeps the lines that match, each with the places where it does. Even for no lines, it rejects a pattern that cannot be used. */
export function lineSearch(
  { grep, regex, ignoreCase }: LogQuery,
  offload: Offload,
  signal: AbortSignal,
): LineFilter {
  if (!grep) {
    return async lines => lines;
  }
  const limit = pLimit(BATCHES_AT_ONCE);
  return lines =>
    limit(async () => {
      signal.throwIfAborted();
      const found = await offload(
        findMatchesTask,
        { grep, regex, ignoreCase },
        lines.map(({ message }) => message),
      );
      // A copy, since a line's text is a slice that would keep its whole chunk in memory.
      return structuredClone(
        found.map(([index, matches]) => ({ ...lines[index], matches })),
      );
    });
}
