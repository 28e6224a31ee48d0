import type {
  ProblemFinding,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { Claim, conditionOf, Pod, selectorText } from '../objects';
import { missingObject } from './missingObject';

/** The scheduler turns a pod away for a moment while a claim is bound, or an old pod makes room. */
const UNSCHEDULABLE_SECONDS = 10;
const UNSEEN_SECONDS = 30;
const GATED_SECONDS = 120;

type Explain = (
  pod: Pod,
  match: RegExpMatchArray,
) => [why: string, fix: string];

/** The scheduler's filters, the last to run first: a node that fails a later one has passed the others, and nearly fits. */
const REASONS: Array<[RegExp, Explain]> = [
  [
    /anti-affinity/,
    () => [
      'its pod anti-affinity rules out every node that fits',
      'Run fewer replicas, add nodes, or make the rule preferred.',
    ],
  ],
  [
    /match pod affinity/,
    () => [
      'no node runs a pod that its pod affinity requires',
      'Check the labels in its podAffinity.',
    ],
  ],
  [
    /topology spread/,
    () => [
      'its topology spread constraints cannot be met',
      'Check the topologyKey, or set whenUnsatisfiable to ScheduleAnyway.',
    ],
  ],
  [
    /volume node affinity|PersistentVolume's node affinity|no available volume zone/,
    () => [
      'its volume is in a zone or on a node where the pod cannot run',
      'Add a node there, or move the data to a new volume.',
    ],
  ],
  [
    /available persistent volumes|enough free storage/,
    () => [
      'there is no volume for its claim',
      'Ask your platform team for a volume that matches the claim.',
    ],
  ],
  [
    /max volume count/,
    () => [
      'the nodes cannot attach more volumes',
      'Ask your platform team for more nodes.',
    ],
  ],
  [
    /ReadWriteOncePod/,
    () => [
      'another pod uses its ReadWriteOncePod claim',
      'Run one replica, with the Recreate strategy.',
    ],
  ],
  [
    /Insufficient ([\w./-]*\w)/,
    (pod, [, resource]) => [
      `no node has enough free ${resource} for its request${requestsOf(pod, resource)}`,
      `Lower the ${resource} request, or ask your platform team for more capacity.`,
    ],
  ],
  [
    /Too many pods/,
    () => [
      'the nodes run as many pods as they may',
      'Ask your platform team for more nodes.',
    ],
  ],
  [
    /free ports/,
    () => [
      'its hostPort is in use on every node that fits',
      'Remove the hostPort, or run at most one replica a node.',
    ],
  ],
  [
    /selector or taint/,
    () => [
      'each node either does not match its selector or has a taint that it does not tolerate',
      'Check the selector. If it is right, add a toleration for those nodes.',
    ],
  ],
  [
    /node affinity\/selector/,
    ({ spec }) => [
      spec?.nodeSelector && !spec.affinity?.nodeAffinity
        ? `no node has the labels of its nodeSelector, ${selectorText(spec.nodeSelector)}`
        : 'no node matches its node affinity and selector',
      'Correct the selector, or ask your platform team for such a node.',
    ],
  ],
  [
    /untolerated taint(?:\(s\))? ?(\{[^}]*\})?/,
    (_, [, taint]) => [
      `the nodes have a taint that it does not tolerate${taint ? `, ${taint}` : ''}`,
      'Add a toleration, or ask your platform team why the nodes are tainted.',
    ],
  ],
  [
    /were unschedulable/,
    () => [
      'the nodes are cordoned',
      'Ask your platform team when they will be back.',
    ],
  ],
  [
    /no nodes available/,
    () => ['the cluster has no nodes', 'Ask your platform team for a node.'],
  ],
];

function requestsOf({ spec }: Pod, resource: string): string {
  const own = spec?.resources?.requests?.[resource];
  const requests = own
    ? [own]
    : (spec?.containers ?? []).flatMap(
        ({ resources }) => resources?.requests?.[resource] ?? [],
      );
  return requests.length > 0 ? ` of ${requests.join(' + ')}` : '';
}

export function schedulingFindings(
  pod: Pod,
  cluster: RuleContext,
): ProblemFinding[] {
  const condition = conditionOf(pod, 'PodScheduled', 'False');
  const since = condition?.lastTransitionTime ?? pod.metadata.creationTimestamp;
  const gates = pod.spec?.schedulingGates?.map(({ name }) => name) ?? [];
  if (gates.length > 0) {
    return cluster.hasLasted(since, GATED_SECONDS)
      ? [
          {
            code: 'SchedulingGated',
            severity: 'warning',
            summary: `The pod is held back by the scheduling gate ${gates.join(' and ')}.`,
            fix: 'Check the controller that removes the gate.',
            since,
          },
        ]
      : [];
  }
  if (!condition) {
    return cluster.hasLasted(since, UNSEEN_SECONDS)
      ? [
          {
            code: 'SchedulerMissing',
            summary: `The scheduler ${pod.spec?.schedulerName} has not looked at the pod, so it is probably not running.`,
            fix: "Correct the pod's schedulerName, or ask your platform team to check that scheduler.",
            action: 'edit',
            since,
          },
        ]
      : [];
  }
  if (!cluster.hasLasted(since, UNSCHEDULABLE_SECONDS)) {
    return [];
  }

  const message = (condition.message ?? '').replace(
    / ?(no new claims to deallocate,)? ?preemption: .*/s,
    '',
  );
  const event = cluster
    .warningsOf(pod)
    .find(({ reason }) => reason === 'FailedScheduling');
  const shown = { event, evidence: [event ? undefined : message], since };
  const { namespace } = pod.metadata;
  const [, absent] =
    message.match(/persistentvolumeclaim "([^"]+)" not found/) ?? [];
  if (absent) {
    return [
      {
        ...missingObject(
          cluster,
          KINDS.PersistentVolumeClaim,
          absent,
          namespace,
          'before the pod can be scheduled',
        ),
        ...shown,
      },
    ];
  }
  const claims = (pod.spec?.volumes ?? []).flatMap(
    ({ name, persistentVolumeClaim, ephemeral }) => {
      const claimName =
        persistentVolumeClaim?.claimName ??
        (ephemeral && `${pod.metadata.name}-${name}`);
      return claimName
        ? [
            cluster.get<Claim>(
              KINDS.PersistentVolumeClaim,
              claimName,
              namespace,
            ),
          ]
        : [];
    },
  );
  const dependsOn = claims.flatMap(claim =>
    claim && claim.status?.phase !== 'Bound' ? claim : [],
  );
  if (/unbound immediate/.test(message)) {
    // While its claims are only being provisioned, the pod is starting.
    return [
      {
        code: 'ClaimNotBound',
        summary: 'No node can take it until its claim has a volume.',
        fix: "Read the claim's events.",
        dependsOn,
        isSymptom: dependsOn.length > 0,
        ...shown,
      },
    ];
  }
  const telling = withoutMisleadingSelector(message, pod, cluster);
  const [why, fix] = REASONS.flatMap(([words, explain]) => {
    const match = telling.match(words);
    return match ? [explain(pod, match)] : [];
  })[0] ?? [message, 'Correct what the scheduler names.'];
  return [
    {
      code: 'Unschedulable',
      detail: why,
      summary: `No node can take it: ${why}.`,
      fix,
      action: 'edit',
      dependsOn,
      ...shown,
    },
  ];
}

/** Taints are filtered first, so the scheduler says the same of a mistyped selector as of a selected node that is tainted. */
function withoutMisleadingSelector(
  message: string,
  { spec }: Pod,
  cluster: RuleContext,
): string {
  if (
    !/node affinity\/selector/.test(message) ||
    !/untolerated taint/.test(message)
  ) {
    return message;
  }
  const selected =
    spec?.nodeSelector && !spec.affinity?.nodeAffinity
      ? cluster.list(KINDS.Node, undefined, selectorText(spec.nodeSelector))
      : undefined;
  if (!selected) {
    return `${message} selector or taint`;
  }
  return selected.length > 0
    ? message.replace('node affinity/selector', '')
    : message;
}
