import { JsonMap } from '@periscope/plugin-periscope-common';
import type {
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { podSelectorOf } from '../../kubernetes/objectFields';
import {
  Ingress,
  NetworkPolicy,
  Pod,
  refOf,
  selects,
  Service,
} from '../objects';
import { backendsOf, routesOf } from '../relatedObjects';
import { ingressBackends } from './ingresses';
import { hasSelector, podsOf } from './services';

type IngressRule = NonNullable<
  NonNullable<NetworkPolicy['spec']>['ingress']
>[number];
type Peer = NonNullable<IngressRule['from']>[number];

export const networkPolicyRule: ProblemRule<Service> = {
  id: 'network-policies',
  kinds: [KINDS.Service],
  check(service, cluster) {
    const { name, namespace } = service.metadata;
    const all = hasSelector(service)
      ? cluster.list<NetworkPolicy>(KINDS.NetworkPolicy, namespace)
      : [];
    const [pod] = (all?.length && podsOf(service, cluster)) || [];
    const policies = (all ?? []).filter(
      ({ spec }) =>
        pod &&
        spec?.policyTypes?.includes('Ingress') &&
        selects(spec.podSelector ?? {}, pod.metadata.labels),
    );
    // Policies only add to each other, so one rule that admits a client is enough.
    const isReachable = policies
      .flatMap(({ spec }) => spec?.ingress ?? [])
      .some(
        rule =>
          opensPort(rule, service, pod) &&
          (!rule.from?.length ||
            rule.from.some(peer => hasClient(peer, service, cluster))),
      );
    if (policies.length === 0 || isReachable) {
      return [];
    }
    const names = policies.map(({ metadata }) => metadata.name);
    return [
      {
        code: 'NetworkPolicyBlocks',
        severity: 'warning',
        object: refOf(policies[0]),
        summary: `The NetworkPolicy ${names.join(' and ')} lets nothing in the namespace ${namespace} reach the Service ${name}.`,
        evidence: [
          "It selects the Service's pods, and no ingress rule admits a pod of this namespace to their ports.",
        ],
        fix: 'If the Service has clients here, add an ingress rule for them.',
      },
    ];
  },
};

function opensPort(
  { ports }: IngressRule,
  { spec }: Service,
  pod: Pod,
): boolean {
  const declared =
    pod.spec?.containers.flatMap(container => container.ports ?? []) ?? [];
  const numberOf = (port: unknown): number =>
    typeof port === 'string'
      ? Number(declared.find(({ name }) => name === port)?.containerPort)
      : Number(port);
  const targets = (spec?.ports ?? []).map(({ port, targetPort = port }) =>
    numberOf(targetPort),
  );
  return (
    !ports?.length ||
    targets.length === 0 ||
    ports.some(
      ({ port, endPort }) =>
        port === undefined ||
        targets.some(
          target =>
            target >= numberOf(port) && target <= (endPort ?? numberOf(port)),
        ),
    )
  );
}

/** What cannot be read counts as a client, so that nothing is reported on a guess. */
function hasClient(
  { ipBlock, namespaceSelector, podSelector }: Peer,
  service: Service,
  cluster: RuleContext,
): boolean {
  const { namespace = '' } = service.metadata;
  if (ipBlock || (namespaceSelector && isExposed(service, cluster))) {
    return true;
  }
  const own = namespaceSelector && cluster.get(KINDS.Namespace, namespace);
  if (own && !selects(namespaceSelector, own.metadata.labels)) {
    return false;
  }
  const selector = podSelectorOf({
    spec: { selector: podSelector as JsonMap },
  });
  return (
    Boolean(namespaceSelector) ||
    !selector ||
    cluster.list(KINDS.Pod, namespace, selector)?.length !== 0
  );
}

/** A Service for outside traffic may well admit only the namespace of its ingress controller or gateway. */
function isExposed(
  { metadata: { name }, spec }: Service,
  cluster: RuleContext,
): boolean {
  return (
    spec?.type !== 'ClusterIP' ||
    cluster
      .own<Ingress>(KINDS.Ingress)
      .some(ingress =>
        ingressBackends(ingress).some(backend => backend.name === name),
      ) ||
    routesOf(cluster).some(route => backendsOf(route).includes(name))
  );
}
