import { Health, JsonMap, mapAt } from '@periscope/plugin-periscope-common';
import type {
  GroupKind,
  KubernetesObject,
  ProblemFinding,
  ProblemRule,
} from '@periscope/plugin-periscope-node';
import { builtInKind, isCustomGroup, KINDS } from '../kubernetes/builtInKinds';
import { ClusterFacts, LookUp } from './ClusterFacts';
import { Cause, Found, mergeFindings } from './mergeFindings';
import { Deployment, groupKindOf, is, keyOf } from './objects';
import { progressOf } from './progressOf';
import { BUILT_IN_RULES } from './rules';
import { customResourceFindings } from './rules/customResources';
import { terminationFindings } from './rules/termination';

/** A rule may name any objects as its dependencies, and each of those is checked in turn. */
const MAX_CHECKED = 50_000;

export interface Diagnosis {
  /** The worst first. */
  causes: Cause[];
  /** The IDs of the rules that threw. */
  brokenRules: string[];
  /** When the passing of time may next change it. */
  recheckAt: number;
  facts: ClusterFacts;
  healthOf(object: KubernetesObject): Health;
}

/** Checks objects with every rule. It reads nothing: `lookUp` answers from what has been read, and notes what has not. */
export function diagnose(options: {
  objects: KubernetesObject[];
  lookUp: LookUp;
  now: number;
  /** Finds more objects to check, once the service's own are known. */
  related?(facts: ClusterFacts): KubernetesObject[];
  moreRules?: ProblemRule[];
}): Diagnosis {
  const { objects, lookUp, now, related, moreRules = [] } = options;
  const facts = new ClusterFacts(objects, lookUp, now);
  const rulesFor = rulesByKind([...BUILT_IN_RULES, ...moreRules]);
  const queue = [
    ...objects,
    ...(related?.(facts) ?? []).filter(object => facts.add(object)),
  ];
  const found: Found[] = [];
  const brokenRules = new Set<string>();

  for (let at = 0; at < queue.length && at < MAX_CHECKED; at++) {
    const object = queue[at];
    for (const rule of rulesFor(object)) {
      try {
        for (const finding of rule.check(object, facts)) {
          const more = finding.dependsOn?.filter(other => facts.add(other));
          more?.forEach(other => queue.push(other));
          found.push(attribute(finding, object, facts));
        }
      } catch {
        brokenRules.add(rule.id);
      }
    }
  }

  const causes = mergeFindings(found);
  const failing = new Set(
    causes.flatMap(({ problem, affected }) =>
      problem.severity === 'error' ? [...affected] : [],
    ),
  );
  return {
    causes,
    brokenRules: [...brokenRules],
    recheckAt: facts.recheckAt,
    facts,
    healthOf: object =>
      failing.has(keyOf(object)) ? 'failing' : progressOf(object),
  };
}

/** The health of an object of which nothing else has been read. A workload with no ready pod then counts as failing. */
export function healthAlone(json: JsonMap): Health {
  const object = json as unknown as KubernetesObject;
  const health = diagnose({
    objects: [object],
    lookUp: () => undefined,
    now: Date.now(),
  }).healthOf(object);
  const { readyReplicas, numberReady } = mapAt(json, 'status');
  const hasReplicas = [
    KINDS.Deployment,
    KINDS.StatefulSet,
    KINDS.DaemonSet,
  ].some(kind => is(object, kind));
  return hasReplicas &&
    health === 'progressing' &&
    !(readyReplicas ?? numberReady)
    ? 'failing'
    : health;
}

function rulesByKind(
  rules: ProblemRule[],
): (object: KubernetesObject) => ProblemRule[] {
  const known = new Map<string, ProblemRule[]>();
  const find = (kind: GroupKind): ProblemRule[] => [
    ...rules.filter(({ kinds }) =>
      kinds.some(
        one => one.kind === kind.kind && one.apiGroup === kind.apiGroup,
      ),
    ),
    { id: 'termination', kinds: [], check: terminationFindings },
    ...(isCustomGroup(kind.apiGroup)
      ? [{ id: 'custom-resources', kinds: [], check: customResourceFindings }]
      : []),
  ];
  return object => {
    const key = `${object.apiVersion}/${object.kind}`;
    const found = known.get(key) ?? find(groupKindOf(object));
    known.set(key, found);
    return found;
  };
}

function attribute(
  finding: ProblemFinding,
  object: KubernetesObject,
  facts: ClusterFacts,
): Found {
  if (typeof finding.code !== 'string' || typeof finding.summary !== 'string') {
    throw new TypeError('A finding needs a code and a summary');
  }
  const owners = facts.ownersOf(object);
  const isMade = [KINDS.Pod, KINDS.ReplicaSet, KINDS.Job].some(kind =>
    is(object, kind),
  );
  // Past the first owner that is no ReplicaSet, only a CronJob holds the template.
  const [first, second] = isMade
    ? owners.filter(owner => !is(owner, KINDS.ReplicaSet))
    : [];
  const workload =
    (is(second, KINDS.CronJob) ? second : first) ??
    (isMade ? owners[0] : undefined) ??
    object;
  return {
    finding: withBestAction(finding, workload),
    sufferers: [object, ...owners],
    workload,
  };
}

/** While the pods of the last revision still serve, going back to it is quicker and safer than an edit. */
function withBestAction(
  finding: ProblemFinding,
  workload: KubernetesObject,
): ProblemFinding {
  if (finding.action !== 'edit') {
    return finding;
  }
  if (is<Deployment>(workload, KINDS.Deployment)) {
    const {
      replicas = 0,
      updatedReplicas = 0,
      readyReplicas = 0,
    } = workload.status ?? {};
    return replicas > updatedReplicas &&
      readyReplicas > 0 &&
      !workload.spec?.paused
      ? {
          ...finding,
          action: 'rollback',
          fix: `${finding.fix} The previous revision still runs, so you can also roll back.`,
        }
      : finding;
  }
  // A pod's or a Job's template cannot be changed.
  const { kind } = builtInKind(groupKindOf(workload)) ?? {};
  return kind === 'Pod' || kind === 'Job'
    ? { ...finding, action: undefined }
    : finding;
}
