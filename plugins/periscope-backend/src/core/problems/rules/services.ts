import type {
  KubernetesObject,
  ProblemFinding,
  ProblemRule,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import {
  conditionOf,
  CronJob,
  Deployment,
  hasLabels,
  Pod,
  selectorText,
  Service,
} from '../objects';

/** A Service is often applied a moment before its workload. */
const NEW_SECONDS = 10;
const TEMPLATE_KINDS = [
  KINDS.Deployment,
  KINDS.StatefulSet,
  KINDS.DaemonSet,
  KINDS.Job,
];

const isLive = ({ status }: Pod): boolean =>
  status?.phase !== 'Succeeded' && status?.phase !== 'Failed';

/** The pods that a Service selects. They need not be the service's own, so the cluster is asked if none of those is. */
export function podsOf(
  { metadata: { namespace }, spec }: Service,
  cluster: RuleContext,
): Pod[] | undefined {
  const selector = spec?.selector ?? {};
  const own = cluster
    .own<Pod>(KINDS.Pod)
    .filter(
      pod =>
        hasLabels(pod.metadata.labels, selector) &&
        pod.metadata.namespace === namespace &&
        isLive(pod),
    );
  return own.length > 0
    ? own
    : cluster
        .list<Pod>(KINDS.Pod, namespace, selectorText(selector))
        ?.filter(isLive);
}

export function hasSelector({ spec }: Service): boolean {
  return (
    spec?.type !== 'ExternalName' &&
    Object.keys(spec?.selector ?? {}).length > 0
  );
}

export const serviceRule: ProblemRule<Service> = {
  id: 'services',
  kinds: [KINDS.Service],
  check(service, cluster) {
    const pods = hasSelector(service) ? podsOf(service, cluster) : undefined;
    const findings = loadBalancerFindings(service, cluster);
    if (pods?.length === 0) {
      findings.push(...selectorFindings(service, cluster));
    } else if (pods) {
      findings.push(...portFindings(service, pods));
      if (
        !service.spec?.publishNotReadyAddresses &&
        !pods.some(pod => conditionOf(pod, 'Ready', 'True'))
      ) {
        findings.push(noEndpoints(pods));
      }
    }
    return findings;
  },
};

function noEndpoints(dependsOn: KubernetesObject[]): ProblemFinding {
  return {
    code: 'NoReadyEndpoints',
    summary: 'The Service has no ready endpoints.',
    dependsOn,
    isSymptom: true,
  };
}

function selectorFindings(
  service: Service,
  cluster: RuleContext,
): ProblemFinding[] {
  const { name, namespace, ownerReferences, creationTimestamp } =
    service.metadata;
  const selector = service.spec?.selector ?? {};
  // Operators make Services that select nothing until there is a replica, a canary or a preview.
  if (
    ownerReferences?.length ||
    !cluster.hasLasted(creationTimestamp, NEW_SECONDS)
  ) {
    return [];
  }
  const lists = [...TEMPLATE_KINDS, KINDS.CronJob].map(kind =>
    cluster.list<Deployment & CronJob>(kind, namespace),
  );
  const templates = lists
    .flatMap(list => list ?? [])
    .map(object => ({
      object,
      labels:
        (object.spec?.template ?? object.spec?.jobTemplate.spec?.template)
          ?.metadata?.labels ?? {},
    }));
  // A StatefulSet's controller adds these to its pods.
  const fromTemplate = Object.fromEntries(
    Object.entries(selector).filter(
      ([key]) => !/^(statefulset|apps)\.kubernetes\.io\/pod-/.test(key),
    ),
  );
  const makers = templates.filter(({ labels }) =>
    hasLabels(labels, fromTemplate),
  );
  if (makers.length > 0 || lists.includes(undefined)) {
    // It is scaled to zero, or its workload has a problem of its own.
    return [noEndpoints(makers.map(({ object }) => object))];
  }

  const pods = cluster
    .own<Pod>(KINDS.Pod)
    .filter(
      ({ metadata }) =>
        metadata.namespace === namespace && !metadata.ownerReferences,
    );
  const near = nearestMiss(selector, [
    ...templates,
    ...pods.map(object => ({ object, labels: object.metadata.labels ?? {} })),
  ]);
  return [
    {
      code: 'ServiceSelectsNothing',
      summary: `The Service ${name} has no endpoints: no pod has the labels ${selectorText(selector)}.${near ? ` ${near}` : ''}`,
      evidence: [`Its selector is ${selectorText(selector)}.`],
      fix: near
        ? "Make the Service's selector and the pods' labels agree."
        : 'Deploy its workload, or correct its selector.',
      action: 'edit',
    },
  ];
}

/** Names the workload whose labels differ least from the selector, if it has something in common with it. */
function nearestMiss(
  selector: Record<string, string>,
  candidates: Array<{
    object: KubernetesObject;
    labels: Record<string, string>;
  }>,
): string | undefined {
  const terms = Object.entries(selector);
  const [best] = candidates
    .map(({ object, labels }) => {
      const misses = terms
        .filter(([key, value]) => labels[key] !== value)
        .map(([key, value]) => {
          // The same key with another value, or else the same value under another key.
          const other = Object.hasOwn(labels, key)
            ? key
            : Object.keys(labels).find(one => labels[one] === value);
          const likeness =
            other === key ? 0.1 + 0.8 * similarity(labels[key], value) : 0.5;
          return other
            ? {
                text: `${other}=${labels[other]} instead of ${key}=${value}`,
                likeness,
              }
            : { text: `no label ${key}`, likeness: 0 };
        });
      return {
        object,
        misses,
        score: misses.reduce(
          (sum, { likeness }) => sum + likeness,
          terms.length - misses.length,
        ),
      };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  const subject =
    best?.object.kind === 'Pod'
      ? `The pod ${best.object.metadata.name} has`
      : `The pods of the ${best?.object.kind} ${best?.object.metadata.name} have`;
  return (
    best && `${subject} ${best.misses.map(({ text }) => text).join(', and ')}.`
  );
}

/** The share of pairs of neighbouring letters that two texts have in common. */
function similarity(a: string, b: string): number {
  const pairsOf = (text: string): Set<string> =>
    new Set([...`${text}$`].map((letter, i) => (text[i - 1] ?? '^') + letter));
  const [first, second] = [pairsOf(a.toLowerCase()), pairsOf(b.toLowerCase())];
  return (
    (2 * [...first].filter(pair => second.has(pair)).length) /
    (first.size + second.size)
  );
}

function portFindings(
  { metadata, spec }: Service,
  pods: Pod[],
): ProblemFinding[] {
  // The pods of a workload share these lists, so there are few.
  const containers = [
    ...new Set(
      pods.flatMap(pod => [
        pod.spec?.containers ?? [],
        pod.spec?.initContainers ?? [],
      ]),
    ),
  ].flat();
  const declared = containers.flatMap(({ ports = [] }) => ports);
  const wrong = (spec?.ports ?? [])
    .map(({ port, targetPort = port }) => ({
      port,
      target: targetPort as string | number,
    }))
    .filter(
      ({ target }) =>
        !declared.some(
          ({ name, containerPort }) =>
            target === name || target === containerPort,
        ),
    );
  const isOnlyWrong = wrong.length === spec?.ports?.length;
  const has = [
    ...new Set(
      declared.map(({ name, containerPort }) =>
        name ? `${containerPort} (${name})` : containerPort,
      ),
    ),
  ].join(', ');
  return wrong.flatMap(({ port, target }) => {
    const isName = typeof target === 'string';
    // A program may listen on a number that it does not declare, and its settings then usually have that number.
    const isPlausible = (): boolean =>
      !isOnlyWrong ||
      !has ||
      spec?.clusterIP === 'None' ||
      containers.some(({ image: _, ...settings }) =>
        new RegExp(`(?<![\\w.-])${target}(?![\\w.])`).test(
          JSON.stringify(settings),
        ),
      );
    if (!isName && isPlausible()) {
      return [];
    }
    return {
      code: 'ServicePortMismatch',
      detail: String(port),
      severity: isName && isOnlyWrong ? 'error' : 'warning',
      summary: `The Service ${metadata.name} sends port ${port} to the targetPort ${target}, which its pods do not declare${has ? `: they have ${has}` : ''}.`,
      evidence: [
        isName
          ? 'A name that no container declares gets no endpoint.'
          : 'Unless the program listens there without declaring it, connections are refused.',
      ],
      fix: 'Set the targetPort to the port that the program listens on.',
      action: 'edit',
    };
  });
}

function loadBalancerFindings(
  service: Service,
  cluster: RuleContext,
): ProblemFinding[] {
  const isPending =
    service.spec?.type === 'LoadBalancer' &&
    !service.status?.loadBalancer?.ingress?.length;
  const event =
    isPending &&
    cluster.warningsOf(service).find(({ reason }) => /Failed/.test(reason));
  return event
    ? [
        {
          code: 'LoadBalancerFailed',
          summary: `The Service ${service.metadata.name} has no load balancer: ${event.message}`,
          event,
          fix: 'Correct its annotations, or ask your platform team to check the cloud controller.',
          action: 'edit',
        },
      ]
    : [];
}
