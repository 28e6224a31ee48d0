import { structuredPatch, StructuredPatchHunk } from 'diff';

/** Finding the shortest diff takes quadratic time. A diff with more edits than this replaces the whole text. */
const MAX_EDITS = 1000;

/** Both texts end in a line break, or are empty. */
export function unifiedDiff(
  before: string,
  after: string,
  [beforeName, afterName]: [string, string],
): string {
  const hunks = (before &&
    after &&
    structuredPatch('', '', before, after, '', '', {
      context: 3,
      maxEditLength: MAX_EDITS,
    })?.hunks) || [wholeHunk(before, after)];
  const lines = hunks.flatMap(hunk => [
    `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ]);
  return `--- ${beforeName}\n+++ ${afterName}\n${lines.join('\n')}\n`;
}

function wholeHunk(before: string, after: string): StructuredPatchHunk {
  const marked = (mark: string, text: string): string[] =>
    text
      .split('\n')
      .slice(0, -1)
      .map(line => mark + line);
  const [removed, added] = [marked('-', before), marked('+', after)];
  return {
    oldStart: before ? 1 : 0,
    oldLines: removed.length,
    newStart: after ? 1 : 0,
    newLines: added.length,
    lines: removed.concat(added),
  };
}
