import type {
  KubernetesObject,
  ProblemFinding,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { Claim, conditionOf, is, Node, Pod, refOf } from '../objects';

/** A pod's deletionTimestamp is already the end of its grace period. */
const STUCK_SECONDS = 30;
/** An operator may be deleting something in a cloud. */
const CUSTOM_STUCK_SECONDS = 300;

/** For an object of any kind that has been deleted, and is still there. */
export function terminationFindings(
  object: KubernetesObject,
  cluster: RuleContext,
): ProblemFinding[] {
  const {
    name,
    namespace,
    deletionTimestamp: since,
    finalizers = [],
  } = object.metadata;
  if (
    !since ||
    !cluster.hasLasted(
      since,
      object.apiVersion.includes('.') ? CUSTOM_STUCK_SECONDS : STUCK_SECONDS,
    )
  ) {
    return [];
  }
  const stuck = {
    code: 'StuckTerminating',
    object: refOf(object),
    since,
    evidence: [`It was due to be gone at ${since}.`],
  };
  const title = `The ${object.kind} ${name} is stuck terminating`;
  if (is<Claim>(object, KINDS.PersistentVolumeClaim)) {
    const user = cluster
      .list<Pod>(KINDS.Pod, namespace)
      ?.find(({ spec }) =>
        spec?.volumes?.some(
          volume => volume.persistentVolumeClaim?.claimName === name,
        ),
      );
    if (user) {
      return [
        {
          ...stuck,
          summary: `${title}, because the pod ${user.metadata.name} still uses it.`,
          fix: 'Back up its data if you need it: the claim goes as soon as its last pod does.',
        },
      ];
    }
  }
  if (finalizers.length > 0) {
    return [
      {
        ...stuck,
        summary: `${title}, held by the finalizer ${finalizers.join(' and ')}.`,
        fix: "Check the controller that owns the finalizer. Removing it by hand skips that controller's clean-up.",
      },
    ];
  }
  const nodeName = is<Pod>(object, KINDS.Pod)
    ? object.spec?.nodeName
    : undefined;
  const node = nodeName ? cluster.get<Node>(KINDS.Node, nodeName) : undefined;
  const isLost = node === null || (node && !conditionOf(node, 'Ready', 'True'));
  return [
    {
      ...stuck,
      summary: nodeName
        ? `${title}, because its node ${nodeName} ${isLost ? 'is not ready' : 'has not confirmed that it has stopped'}.`
        : `${title}.`,
      event: cluster
        .warningsOf(object)
        .find(({ reason }) => /^Failed(KillPod|PreStopHook)$/.test(reason)),
      fix: 'Ask your platform team to check the node. Force the deletion only once the pod is known to have stopped.',
    },
  ];
}
