import {
  mapsAt,
  ServiceScope,
  textAt,
} from '@periscope/plugin-periscope-common';
import type {
  GroupKind,
  KubernetesObject,
} from '@periscope/plugin-periscope-node';
import { builtInKind, isCustomGroup, KINDS } from '../kubernetes/builtInKinds';
import { podSelectorOf } from '../kubernetes/objectFields';
import { ClusterFacts } from './ClusterFacts';
import {
  asJson,
  Budget,
  groupKindOf,
  is,
  keyOf,
  Pod,
  selects,
} from './objects';
import { OPERATOR_KINDS } from './operators';
import { progressOf } from './progressOf';

const ROUTE_KINDS = ['HTTPRoute', 'GRPCRoute'].map(kind => ({
  apiGroup: 'gateway.networking.k8s.io',
  kind,
}));
const CONTROLLERS = [
  KINDS.Deployment,
  KINDS.StatefulSet,
  KINDS.DaemonSet,
  KINDS.CronJob,
  KINDS.Job,
];

/** The custom resources that control a service's pods or workloads, such as an Argo Rollout or a database cluster. */
export function customOwners(facts: ClusterFacts): KubernetesObject[] {
  const chains = new Set(
    [KINDS.Pod, ...CONTROLLERS].flatMap(kind =>
      facts.own(kind).map(object => facts.ownersOf(object)),
    ),
  );
  const owners = [...chains]
    .flat()
    .filter(
      owner => owner.metadata.uid && isCustomGroup(groupKindOf(owner).apiGroup),
    );
  return [...new Map(owners.map(owner => [keyOf(owner), owner])).values()];
}

/** What belongs to a service beyond the kinds that its table lists. */
export function relatedToService(
  facts: ClusterFacts,
  scope: ServiceScope,
  ruleKinds: GroupKind[],
): KubernetesObject[] {
  const routine = (
    { apiGroup, kind }: GroupKind,
    namespace: string | undefined,
    labelSelector?: string,
  ): KubernetesObject[] =>
    facts.lookUp({
      apiGroup,
      kind,
      namespace,
      labelSelector,
      isRoutine: true,
    }) ?? [];
  const byNamespace = <T extends KubernetesObject>(
    kind: GroupKind,
  ): Array<[string | undefined, T[]]> => [
    ...Map.groupBy(facts.own<T>(kind), ({ metadata }) => metadata.namespace),
  ];

  const budgets = byNamespace<Pod>(KINDS.Pod).flatMap(([namespace, pods]) =>
    (routine(KINDS.PodDisruptionBudget, namespace) as Budget[]).filter(
      ({ spec: { selector } = {} }) =>
        pods.some(
          ({ metadata }) => selector && selects(selector, metadata.labels),
        ),
    ),
  );
  const routes = byNamespace(KINDS.Service).flatMap(([namespace, services]) => {
    const names = new Set(services.map(({ metadata }) => metadata.name));
    return ROUTE_KINDS.flatMap(kind => routine(kind, namespace)).filter(route =>
      backendsOf(route).some(name => names.has(name)),
    );
  });
  const labelled = [
    ...ruleKinds.filter(kind => !builtInKind(kind)),
    ...OPERATOR_KINDS,
  ].flatMap(kind =>
    (scope.namespaces ?? [undefined]).flatMap(namespace =>
      routine(kind, namespace, scope.labelSelector),
    ),
  );
  return [...customOwners(facts), ...budgets, ...routes, ...labelled];
}

/** The names of the Services that a Gateway API route sends requests to. */
export function backendsOf(route: KubernetesObject): string[] {
  return mapsAt(asJson(route), 'spec', 'rules').flatMap(rule =>
    mapsAt(rule, 'backendRefs').flatMap(
      backend => textAt(backend, 'name') ?? [],
    ),
  );
}

export function routesOf(facts: Pick<ClusterFacts, 'own'>): KubernetesObject[] {
  return ROUTE_KINDS.flatMap(kind => facts.own(kind));
}

/** The pods and Jobs of one object, whose problems are its problems. */
export function childrenOf(
  facts: ClusterFacts,
  object: KubernetesObject,
): KubernetesObject[] {
  const { namespace } = object.metadata;
  if (is(object, KINDS.CronJob)) {
    const jobs = (facts.list(KINDS.Job, namespace) ?? []).filter(
      ({ metadata }) =>
        metadata.ownerReferences?.some(
          ({ kind, name }) =>
            kind === 'CronJob' && name === object.metadata.name,
        ),
    );
    return [...jobs, ...jobs.flatMap(job => childrenOf(facts, job))];
  }
  const selector = podSelectorOf(asJson(object));
  return selector ? (facts.list(KINDS.Pod, namespace, selector) ?? []) : [];
}

/** For a list of one kind: the pods that would say why a workload is not healthy. */
export function podsOfUnhealthy(
  facts: ClusterFacts,
  kind: GroupKind,
): KubernetesObject[] {
  return facts
    .own(kind)
    .flatMap(object =>
      progressOf(object) === 'progressing' ? childrenOf(facts, object) : [],
    );
}
