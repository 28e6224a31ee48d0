import {
  isLabelValue,
  JsonMap,
  mapAt,
  mapsAt,
  matchesSelector,
  ObjectRef,
  textAt,
} from '@periscope/plugin-periscope-common';
import { BuiltInKind } from '../../../core/kubernetes/builtInKinds';
import { labelsOf, podSelectorOf } from '../../../core/kubernetes/objectFields';
import { parseObject } from '../../../core/util/json/exactJson';
import { workerTask } from '../../../core/workers/workerTask';
import { isSameObject } from '../Draft';

const MAX_WORKLOADS = 30;
const MAX_CONFIGS_PER_WORKLOAD = 50;

/** One answer of the API server. */
export interface RawList {
  kind: BuiltInKind;
  bytes: Uint8Array;
}

/** What else must be read to tell a workload's history. */
export interface WorkloadOutline {
  ref: ObjectRef;
  /** Absent for a CronJob. */
  podSelector?: string;
  /** Whether the service's own selector takes its pods. */
  hasServiceLabels: boolean;
  configs: ObjectRef[];
  release?: string;
}

/** The objects in some lists, each once and with its kind. */
export function objectsIn(lists: RawList[]): {
  objects: JsonMap[];
  partialKinds: string[];
} {
  const parsed = lists.map(({ kind, bytes }) => ({
    kind,
    list: parseObject(bytes),
  }));
  const objects = parsed.flatMap(
    ({ kind: { apiGroup, apiVersion, kind }, list }) =>
      mapsAt(list, 'items').map(item => ({
        ...item,
        kind,
        apiVersion: apiGroup ? `${apiGroup}/${apiVersion}` : apiVersion,
      })),
  );
  return {
    objects: [
      ...new Map(
        objects.map(object => [textAt(object, 'metadata', 'uid'), object]),
      ).values(),
    ],
    partialKinds: parsed
      .filter(({ list }) => textAt(list, 'metadata', 'continue'))
      .map(({ kind }) => kind.kind),
  };
}

export function refOf(object: JsonMap): ObjectRef {
  return {
    apiGroup: String(object.apiVersion).split('/').slice(0, -1).join(),
    kind: String(object.kind),
    namespace: textAt(object, 'metadata', 'namespace'),
    name: textAt(object, 'metadata', 'name') ?? '',
  };
}

export function releaseOf(object: JsonMap): string | undefined {
  const parts = ['namespace', 'name'].map(part =>
    textAt(object, 'metadata', 'annotations', `meta.helm.sh/release-${part}`),
  );
  return parts.every(part => part && isLabelValue(part))
    ? parts.join('/')
    : undefined;
}

function outlineWorkloads(
  lists: RawList[],
  labelSelector: string,
  only: ObjectRef[] | undefined,
): { outlines: WorkloadOutline[]; isPartial: boolean } {
  const { objects, partialKinds } = objectsIn(lists);
  const wanted = objects.filter(
    object => only?.some(ref => isSameObject(ref, refOf(object))) ?? true,
  );
  const outlines = wanted.slice(0, MAX_WORKLOADS).map(workload => {
    const ref = refOf(workload);
    const template = mapAt(
      mapAt(workload, 'spec').jobTemplate ?? workload,
      'spec',
      'template',
    );
    return {
      ref,
      podSelector: ref.kind === 'CronJob' ? undefined : podSelectorOf(workload),
      hasServiceLabels:
        !labelSelector || matchesSelector(labelSelector, labelsOf(template)),
      configs: configsOf(mapAt(template, 'spec'), ref.namespace),
      release: releaseOf(workload),
    };
  });
  return {
    outlines,
    isPartial: wanted.length > outlines.length || partialKinds.length > 0,
  };
}

export const outlineWorkloadsTask = workerTask(__filename, outlineWorkloads);

/** The ConfigMaps and Secrets that a pod mounts, or takes variables from. */
function configsOf(spec: JsonMap, namespace: string | undefined): ObjectRef[] {
  const containers = ['initContainers', 'containers'].flatMap(key =>
    mapsAt(spec, key),
  );
  const volumes = mapsAt(spec, 'volumes');
  const users = [
    ...volumes,
    ...volumes.flatMap(volume => mapsAt(volume, 'projected', 'sources')),
    ...containers.flatMap(container => mapsAt(container, 'envFrom')),
    ...containers.flatMap(container =>
      mapsAt(container, 'env').map(variable => mapAt(variable, 'valueFrom')),
    ),
  ];
  const named = (kind: string, field: string): ObjectRef[] => {
    const names = users.flatMap(user =>
      [field, `${field}Ref`, `${field}KeyRef`].flatMap(
        key =>
          textAt(user, key, 'name') ?? textAt(user, key, 'secretName') ?? [],
      ),
    );
    // The server does not check every such name, and it goes into a field selector.
    return [...new Set(names)]
      .filter(name => /^[a-z0-9.-]{1,253}$/.test(name))
      .map(name => ({ apiGroup: '', kind, namespace, name }));
  };
  return [
    ...named('ConfigMap', 'configMap'),
    ...named('Secret', 'secret'),
  ].slice(0, MAX_CONFIGS_PER_WORKLOAD);
}
