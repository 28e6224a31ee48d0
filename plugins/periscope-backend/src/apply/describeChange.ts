import {
  JsonMap,
  printYaml,
  withoutServerFields,
} from '@periscope/plugin-periscope-common';
import { withoutManagedFields } from '../lib/objectFields';
import { unifiedDiff } from '../lib/unifiedDiff';
import { ApplyItem } from './ApplyItem';
import { changedPaths } from './changedPaths';
import { DetailBudget, isTooLargeToShow } from './DetailBudget';
import { maskSecret, secretValues } from '../lib/maskSecret';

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
    : unifiedDiff(print(before), print(after, before), ['live', 'result']);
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
