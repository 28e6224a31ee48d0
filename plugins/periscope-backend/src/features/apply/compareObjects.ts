import {
  JsonMap,
  printYaml,
  withoutServerFields,
} from '@periscope/plugin-periscope-common';
import { holdsSecrets } from '../../core/kubernetes/holdsSecrets';
import { managedByWarning } from '../../core/kubernetes/managedBy';
import {
  maskSecret,
  maskText,
  secretValues,
} from '../../core/kubernetes/maskSecret';
import { withoutManagedFields } from '../../core/kubernetes/objectFields';
import { unifiedDiff } from '../../core/kubernetes/unifiedDiff';
import { parseObject } from '../../core/util/json/exactJson';
import { workerTask } from '../../core/workers/workerTask';
import { changedPaths } from './changedPaths';
import { isTooLargeToShow } from './DetailBudget';

const MAX_CHANGED_PATHS = 100;

export interface Comparison {
  managedBy?: string;
  /** Up to 100, and then how many more. Absent for a deletion, and for an object that is too large. */
  changedPaths?: string[];
  /** Absent if they were not asked for, or an object is too large. */
  details?: { diff?: string; object?: string };
}

/** `live` is absent for a new object, and `result` for a deletion. */
function compareObjects(
  objects: { live?: Uint8Array; result?: Uint8Array },
  withDetails: boolean,
): Comparison {
  const [live, result] = [objects.live, objects.result].map(
    bytes => bytes && parseObject(bytes),
  );
  const managedBy = live && managedByWarning(live);
  if ([live, result].some(object => isTooLargeToShow(object))) {
    return { managedBy };
  }
  const [before, after] = [live, result].map(
    object => object && withoutServerFields(object).object,
  );
  const paths = after && changedPaths(before, after);
  const more = (paths?.length ?? 0) - MAX_CHANGED_PATHS;
  const comparison = {
    managedBy,
    changedPaths: paths
      ?.slice(0, MAX_CHANGED_PATHS)
      .concat(more > 0 ? [`and ${more} more`] : []),
  };
  if (!withDetails) {
    return comparison;
  }

  const isMasked = holdsSecrets(live) || holdsSecrets(result);
  const values = isMasked ? secretValues(live, result) : [];
  const print = (
    object: JsonMap | undefined,
    comparedWith?: JsonMap,
  ): string =>
    object
      ? printYaml(isMasked ? maskSecret(object, values, comparedWith) : object)
      : '';
  const diff =
    paths?.length === 0
      ? undefined
      : unifiedDiff(print(before), print(after, before), ['live', 'result']);
  const object = result && print(withoutManagedFields(result));
  return { ...comparison, details: { diff, object } };
}

/** Hides these Secrets' values in a server's messages, or a webhook's, which may quote what they were sent. */
function maskMessages(messages: string[], secrets: Uint8Array[]): string[] {
  const values = secretValues(...secrets.map(parseObject));
  return messages.map(message => maskText(message, values));
}

function findManager(live: Uint8Array): string | undefined {
  return managedByWarning(parseObject(live));
}

export const managedByTask = workerTask(__filename, findManager);
export const compareObjectsTask = workerTask(__filename, compareObjects);
export const maskMessagesTask = workerTask(__filename, maskMessages);
