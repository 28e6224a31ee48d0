import {
  HelmObject,
  HelmObjectName,
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { labelsOf } from '../../core/kubernetes/objectFields';
import { parseRow } from '../../core/kubernetes/parseRow';
import { WORKLOAD_KINDS } from '../../core/kubernetes/workloadKinds';
import { healthAlone } from '../../core/problems/diagnose';
import { describeDrift } from './drift/describeDrift';
import { maskFor } from './masking/ReleaseMask';
import {
  apiGroupOf,
  objectName,
  unreadableName,
  unreadObject,
} from './objectName';
import { OpenRelease } from './OpenRelease';
import { objectsOf } from './parseManifests';

/** An object of a manifest, as the cluster has it now. */
export interface LiveRow {
  name: HelmObjectName;
  row: Uint8Array;
}

/**
 * Each object of a manifest, with its drift. `live` is in the manifest's order, and has a reason for each object that
 * was not read.
 */
export function compareWithLive(
  release: OpenRelease,
  live: Array<LiveRow | HelmObject>,
): HelmObject[] {
  const mask = maskFor([release], false);
  const objects = objectsOf(release.manifest).map(
    (object, index): HelmObject => {
      const found = live.at(index);
      if (!found) {
        return unreadObject(
          objectName(object),
          'unknown',
          `Periscope reads up to ${live.length} objects.`,
        );
      }
      if (!('row' in found)) {
        return found;
      }
      const { name } = found;
      const { object: now, columns } = parseRow(found.row);
      const drift = describeDrift(object, now, mask);
      const workload = WORKLOAD_KINDS.find(
        ({ kind, apiGroup }) =>
          kind === name.kind && apiGroup === apiGroupOf(name),
      );
      return {
        ...name,
        state: drift.drift.length > 0 ? 'drifted' : 'in-sync',
        ...(columns &&
          workload && {
            status: workload.statusOf(columns),
            health: healthAlone(now),
          }),
        ...(!workload && statusOfOther(now)),
        labels: labelsOf(now),
        ...drift,
      };
    },
  );
  const unreadable = release.manifest
    .filter(({ fault }) => fault)
    .map(piece =>
      unreadObject(
        unreadableName(piece),
        'unknown',
        `It cannot be read: ${piece.fault}`,
      ),
    );
  return [...objects, ...unreadable];
}

/** For kinds that are not workloads, by the two conventions that most follow: a Ready condition, or a phase. */
function statusOfOther(live: JsonMap): Pick<HelmObject, 'status' | 'health'> {
  const { phase } = mapAt(live, 'status');
  const ready = mapsAt(live, 'status', 'conditions').find(
    condition => textAt(condition, 'type') === 'Ready',
  );
  if (ready) {
    return textAt(ready, 'status') === 'True'
      ? { status: 'Ready', health: 'healthy' }
      : { status: 'Not ready', health: 'failing' };
  }
  if (typeof phase !== 'string') {
    return {};
  }
  const health = /^(Bound|Active|Running|Ready|Available)$/.test(phase)
    ? 'healthy'
    : 'progressing';
  return {
    status: phase.slice(0, 100),
    health: /^(Lost|Failed)$/.test(phase) ? 'failing' : health,
  };
}
