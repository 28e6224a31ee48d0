import {
  JsonMap,
  mapAt,
  printYaml,
  without,
  withoutServerFields,
} from '@periscope/plugin-periscope-common';
import { structuredPatch, StructuredPatchHunk } from 'diff';
import { ApplyItem } from './ApplyItem';
import { changedPaths } from './changedPaths';
import { DetailBudget, isTooLargeToShow } from './DetailBudget';
import { maskSecret, secretValues } from './maskSecret';

/** Finding the shortest diff takes time by the square of its length. A longer one replaces the whole object. */
const MAX_EDITS = 1000;

/** Fills in an item's changed paths, diff and resulting object. `live` is absent for a new object, `result` for a deletion. */
export function describeChange(
  item: ApplyItem,
  live: JsonMap | undefined,
  result: JsonMap | undefined,
  budget: DetailBudget,
): void {
  if ([live, result].some(object => isTooLargeToShow(object))) {
    item.changedPaths = undefined;
    leaveOut(item);
    return;
  }
  const [before, after] = [live, result].map(
    object => object && withoutServerFields(object).object,
  );
  item.changedPaths = after && changedPaths(before, after);
  if (budget.isSpent) {
    leaveOut(item);
    return;
  }

  const values = item.isSecret ? secretValues(live, result) : [];
  const print = (
    object: JsonMap | undefined,
    comparedWith?: JsonMap,
  ): string =>
    object
      ? printYaml(
          item.isSecret ? maskSecret(object, values, comparedWith) : object,
        )
      : '';

  const isUnchanged = item.changedPaths?.length === 0;
  const diff = isUnchanged
    ? undefined
    : unifiedDiff(print(before), print(after, before));
  const object = result && print(withoutManagedFields(result));
  if (budget.fits({ diff, object }, item.report)) {
    Object.assign(item.report, { diff, object });
  } else {
    leaveOut(item);
  }
}

export function leaveOut(item: ApplyItem): void {
  Object.assign(item.report, { diff: undefined, object: undefined });
  item.warn(
    'The diff is left out, since the object or the whole report is too large.',
  );
}

/** As kubectl prints an object. */
function withoutManagedFields(object: JsonMap): JsonMap {
  return {
    ...object,
    metadata: without(mapAt(object, 'metadata'), ['managedFields']),
  };
}

function unifiedDiff(before: string, after: string): string {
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
  return `--- live\n+++ result\n${lines.join('\n')}\n`;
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
