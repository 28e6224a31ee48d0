import {
  ObjectRef,
  ServiceScope,
  TimelineSource,
} from '@periscope/plugin-periscope-common';
import { RequestContext } from '../../../core/gateway';
import { KINDS } from '../../../core/kubernetes/builtInKinds';
import { Draft, isSameObject } from '../Draft';
import { ClusterReading } from './ClusterReading';
import { configDrafts, helmDraft } from './configs';
import {
  outlineWorkloadsTask,
  RawList,
  WorkloadOutline,
} from './outlineWorkloads';
import { workloadDraftsTask } from './workloadDrafts';

const MAX_CONFIGS = 50;
const MAX_NAMESPACES = 10;
const MAX_HELM_REVISIONS = 50;
const [MAX_LISTED, MAX_EVENTS] = [500, 5000];

const WORKLOADS = [
  KINDS.Deployment,
  KINDS.StatefulSet,
  KINDS.DaemonSet,
  KINDS.CronJob,
];
const CONTROLLER_REVISION = {
  ...KINDS.ReplicaSet,
  kind: 'ControllerRevision',
  resource: 'controllerrevisions',
};
const EVENT_SELECTORS = [
  'type=Warning',
  'reason=ScalingReplicaSet',
  'reason=SuccessfulRescale',
];

/** A ConfigMap or a Secret, with the workloads whose pods use it. */
export interface UsedConfig {
  ref: ObjectRef;
  usedBy: ObjectRef[];
}

/** What one cluster itself knows of a service's past. */
export interface ClusterHistory {
  drafts: Draft[];
  workloads: ObjectRef[];
  configs: UsedConfig[];
  sources: TimelineSource[];
  warnings: string[];
}

/** With `only`, it reads just the rollouts and configuration changes of those workloads. */
export async function readCluster(
  context: RequestContext,
  { namespaces, labelSelector }: ServiceScope,
  { only, signal }: { only?: ObjectRef[]; signal: AbortSignal },
): Promise<ClusterHistory> {
  const { gateway, caller, cluster } = context;
  await gateway.admit(caller, cluster, ['read']);
  const reading = new ClusterReading(context, signal);
  const scoped = namespaces ?? [undefined];
  const workloadLists = await all(
    WORKLOADS.flatMap(kind =>
      scoped.map(namespace =>
        reading.list(
          `Changes to ${kind.kind}s`,
          kind,
          { namespace, labelSelector },
          MAX_LISTED,
        ),
      ),
    ),
  );
  const { outlines, isPartial } = await caller.offload(
    outlineWorkloadsTask,
    workloadLists,
    labelSelector,
    only,
  );
  const workloads = outlines.map(({ ref }) => ref);
  const everyConfig = configsOf(outlines);
  const configs = everyConfig.slice(0, MAX_CONFIGS);
  const everyNamespace = namespaces ?? [
    ...new Set(workloads.map(({ namespace }) => namespace)),
  ];
  const inUse = everyNamespace.slice(0, MAX_NAMESPACES);

  const [lists, changedConfigs, releases] = await Promise.all([
    all([
      ...outlines.map(outline => revisionsFor(reading, outline)),
      ...inUse.flatMap(namespace =>
        (only ? [EVENT_SELECTORS[1]] : EVENT_SELECTORS).map(fieldSelector =>
          reading.list(
            'Warnings and scaling',
            KINDS.Event,
            { namespace, fieldSelector },
            MAX_EVENTS,
          ),
        ),
      ),
      ...(only ? [] : inUse).map(namespace =>
        reading.list(
          "Autoscalers' reasons",
          KINDS.HorizontalPodAutoscaler,
          { namespace },
          MAX_LISTED,
        ),
      ),
      ...(only ? [] : podQueries(outlines, inUse, labelSelector)).map(query =>
        reading.list('Restarts', KINDS.Pod, query, MAX_LISTED),
      ),
    ]),
    all(configs.map(config => changesOfConfig(reading, config))),
    all(
      [...new Set(outlines.flatMap(({ release }) => release ?? []))].map(
        release => helmRevisions(reading, release),
      ),
    ),
  ]);
  const { drafts, partialKinds, oldestEvent } = await caller.offload(
    workloadDraftsTask,
    [...workloadLists, ...lists],
    workloads,
  );

  const tooMany = [
    ...(isPartial ? ['workloads'] : []),
    ...(configs.length < everyConfig.length ? ['ConfigMaps and Secrets'] : []),
    ...(inUse.length < everyNamespace.length ? ['namespaces'] : []),
    ...new Set(partialKinds.map(kind => `${kind}s`)),
  ];
  const source = (
    name: TimelineSource['source'],
    times: number[],
    limit: string,
  ): TimelineSource => ({
    cluster,
    source: name,
    since:
      times.length > 0 ? new Date(Math.min(...times)).toISOString() : undefined,
    limit,
  });
  const timesOf = (some: Draft[]): number[] => some.map(({ time }) => time);
  return {
    drafts: [...drafts, ...changedConfigs, ...releases],
    workloads,
    configs,
    warnings: [
      ...reading.warnings,
      ...tooMany.map(
        what =>
          `There are too many ${what} on ${cluster}, so only some were read.`,
      ),
    ],
    sources: [
      source(
        'rollouts',
        timesOf(drafts.filter(({ type }) => type === 'rollout')),
        "As many as each workload's revisionHistoryLimit keeps, usually 10.",
      ),
      source(
        'helm',
        timesOf(releases),
        "As many revisions as Helm's --history-max keeps, usually 10.",
      ),
      source(
        'config',
        timesOf(changedConfigs),
        "Only each tool's last change to a ConfigMap or a Secret.",
      ),
      source(
        'events',
        oldestEvent ? [oldestEvent] : [],
        'Warnings and scaling, for as long as the cluster keeps events, usually an hour.',
      ),
    ],
  };
}

async function all<T>(lists: Array<Promise<T[]>>): Promise<T[]> {
  return (await Promise.all(lists)).flat();
}

function configsOf(outlines: WorkloadOutline[]): UsedConfig[] {
  const distinct = new Map(
    outlines
      .flatMap(({ configs }) => configs)
      .map(ref => [JSON.stringify(ref), ref]),
  );
  return [...distinct.values()].map(ref => ({
    ref,
    usedBy: outlines
      .filter(({ configs }) => configs.some(other => isSameObject(ref, other)))
      .map(outline => outline.ref),
  }));
}

function podQueries(
  outlines: WorkloadOutline[],
  namespaces: Array<string | undefined>,
  labelSelector: string,
): Array<{ namespace?: string; labelSelector: string }> {
  return [
    ...namespaces.map(namespace => ({ namespace, labelSelector })),
    ...outlines.flatMap(({ ref, podSelector, hasServiceLabels }) =>
      podSelector && !hasServiceLabels
        ? { namespace: ref.namespace, labelSelector: podSelector }
        : [],
    ),
  ];
}

async function revisionsFor(
  reading: ClusterReading,
  { ref, podSelector }: WorkloadOutline,
): Promise<RawList[]> {
  const kind =
    ref.kind === 'Deployment' ? KINDS.ReplicaSet : CONTROLLER_REVISION;
  return podSelector
    ? reading.list(
        'Rollouts',
        kind,
        { namespace: ref.namespace, labelSelector: podSelector },
        MAX_LISTED,
      )
    : [];
}

async function changesOfConfig(
  reading: ClusterReading,
  { ref, usedBy }: UsedConfig,
): Promise<Draft[]> {
  const found = await reading.metadata(
    `Changes to ${ref.kind}s`,
    ref.kind === 'Secret' ? KINDS.Secret : KINDS.ConfigMap,
    { namespace: ref.namespace, fieldSelector: `metadata.name=${ref.name}` },
    object => configDrafts(ref, object),
  );
  return found.flat().map(draft => ({ ...draft, usedBy }));
}

async function helmRevisions(
  reading: ClusterReading,
  release: string,
): Promise<Draft[]> {
  const [namespace, name] = release.split('/');
  const query = { namespace, labelSelector: `owner=helm,name=${name}` };
  const inSecrets = await reading.metadata(
    'Helm revisions',
    KINDS.Secret,
    query,
    helmDraft,
  );
  const found =
    inSecrets.length > 0
      ? inSecrets
      : await reading.metadata(
          'Helm revisions',
          KINDS.ConfigMap,
          query,
          helmDraft,
        );
  return found
    .filter(({ time, revision }) => time && revision)
    .sort((a, b) => (a.revision ?? 0) - (b.revision ?? 0))
    .slice(-MAX_HELM_REVISIONS);
}
