import { ObjectEvent } from '@periscope/plugin-periscope-common';
import type {
  KubernetesObject,
  ProblemFinding,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { missingObject } from './missingObject';

const REJECTIONS: Array<
  [RegExp, code: string, (match: string[]) => string, fix: string]
> = [
  [
    /exceeded quota: ([^,]+), (.*)/,
    'QuotaExceeded',
    ([, quota, use]) => `they would exceed the ResourceQuota ${quota} (${use})`,
    'Request less, free some of the quota, or ask your platform team to raise it.',
  ],
  [
    /failed quota: ([^:]+): (must specify .*)/,
    'QuotaNeedsResources',
    ([, quota, what]) => `under the ResourceQuota ${quota}, they ${what}`,
    'Set those requests and limits on each container.',
  ],
  [
    /((?:maximum|minimum) \S+ usage per .*|\S+ max limit to request ratio .*)/,
    'LimitRangeViolated',
    ([, limit]) => `they break a LimitRange: ${limit}`,
    'Set requests and limits within that range.',
  ],
  [
    /violates PodSecurity "([^"]+)": (.*)/,
    'PodSecurityViolated',
    ([, level, faults]) =>
      `they violate the Pod Security level ${level}: ${faults.replace(/ \((?:[^()]|\([^()]*\))*\)/g, '')}`,
    'Change the securityContext as the message says.',
  ],
  [
    /security context constraint/,
    'PodSecurityViolated',
    () => 'no security context constraint allows them',
    'Remove the fixed user ID and the privileges from the securityContext.',
  ],
  [
    /failed calling webhook "([^"]+)"/,
    'WebhookUnavailable',
    ([, name]) => `the admission webhook ${name} does not answer`,
    'Ask your platform team to check that webhook.',
  ],
  [
    /admission webhook "([^"]+)" denied the request:? ?(.*)/s,
    'AdmissionDenied',
    ([, name, why]) => `the admission webhook ${name} denies them: ${why}`,
    "Change the pod's template as the message says.",
  ],
  [
    /ValidatingAdmissionPolicy '([^']+)'.*denied request: (.*)/s,
    'AdmissionDenied',
    ([, name, why]) => `the admission policy ${name} denies them: ${why}`,
    "Change the pod's template as the message says.",
  ],
  [
    /no PriorityClass with name (\S+)/,
    'MissingPriorityClass',
    ([, name]) => `the PriorityClass ${name} does not exist`,
    'Correct the priorityClassName.',
  ],
  [
    /RuntimeClass "([^"]+)" not found/,
    'MissingRuntimeClass',
    ([, name]) => `the RuntimeClass ${name} does not exist`,
    'Correct the runtimeClassName.',
  ],
];

/** The API server rejects the pods that a controller makes. `message` is the controller's account of that. */
export function rejectedPods(
  workload: KubernetesObject,
  cluster: RuleContext,
  {
    message,
    event,
    since,
  }: { message: string; event?: ObjectEvent; since?: string },
): ProblemFinding[] {
  const shown = { event, evidence: [event ? undefined : message], since };
  const { namespace } = workload.metadata;
  const [, account] = message.match(/serviceaccount "([^"]+)" not found/) ?? [];
  if (account) {
    // A controller waits up to a quarter of an hour before it tries again.
    return cluster.get(KINDS.ServiceAccount, account, namespace)
      ? []
      : [
          {
            ...missingObject(
              cluster,
              KINDS.ServiceAccount,
              account,
              namespace,
              'before its pods can be created',
            ),
            ...shown,
          },
        ];
  }
  const [found] = REJECTIONS.flatMap(([words, code, explain, fix]) => {
    const match = message.match(words);
    return match ? { code, why: explain(match), fix } : [];
  });
  const {
    code = 'PodsRejected',
    why = message.replace(/^.*?is (forbidden|invalid): /, ''),
    fix = 'Correct what the message names.',
  } = found ?? {};
  return [
    {
      code,
      summary: `Its pods cannot be created: ${why.replace(/\.$/, '')}.`,
      fix,
      action: code === 'WebhookUnavailable' ? undefined : 'edit',
      ...shown,
    },
  ];
}

/** For a controller that lacks pods, and says why only in an event. One from before its newest pod is out of date. */
export function rejectedPodsInEvents(
  workload: KubernetesObject,
  cluster: RuleContext,
): ProblemFinding[] {
  const event = cluster
    .warningsOf(workload)
    .find(({ reason }) => reason === 'FailedCreate');
  if (!event?.lastSeen) {
    return [];
  }
  const { lastSeen } = event;
  const hasNewerPod = cluster
    .own(KINDS.Pod)
    .some(
      pod =>
        (pod.metadata.creationTimestamp ?? '') > lastSeen &&
        cluster.ownersOf(pod)[0] === workload,
    );
  return hasNewerPod
    ? []
    : rejectedPods(workload, cluster, { message: event.message, event });
}
