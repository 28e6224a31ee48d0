import { JsonMap, printYaml } from '@periscope/plugin-periscope-common';
import { holdsSecrets } from '../../../core/kubernetes/holdsSecrets';
import { managedByWarning } from '../../../core/kubernetes/managedBy';
import { maskSecret, secretValues } from '../../../core/kubernetes/maskSecret';
import { withoutManagedFields } from '../../../core/kubernetes/objectFields';
import { parseRow } from '../../../core/kubernetes/parseRow';
import { Columns } from '../../../core/kubernetes/workloadKinds';
import { pruneJson } from '../../../core/util/json/pruneJson';
import { workerTask } from '../../../core/workers/workerTask';
import { fingerprintOf } from './fingerprintOf';

const SUMMARY_LIMITS = { entries: 2000, values: 20_000 };

export interface PrintedObject {
  /** Whole, unless it is far larger than objects usually are. */
  object: JsonMap;
  columns: Columns;
  yaml: string;
  isMasked: boolean;
  fingerprint?: string;
  managedBy?: string;
}

function printObject(row: Uint8Array): PrintedObject {
  const { object, columns = {} } = parseRow(row);
  const isMasked = holdsSecrets(object);
  const printed = withoutManagedFields(object);
  return {
    object: pruneJson(printed, SUMMARY_LIMITS),
    columns,
    yaml: printYaml(
      isMasked ? maskSecret(printed, secretValues(object)) : printed,
    ),
    isMasked,
    // A hash of a short secret would give it away.
    fingerprint: isMasked ? undefined : fingerprintOf(object),
    managedBy: managedByWarning(object),
  };
}

export const printObjectTask = workerTask(__filename, printObject);
