import { ObjectEvent } from '@periscope/plugin-periscope-common';
import type {
  GroupKind,
  ProblemFinding,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { conditionOf, Pod } from '../objects';
import { missingKey } from './containerStart';
import { missingObject } from './missingObject';

/** Objects that are applied together arrive within moments of each other. */
const MISSING_SECONDS = 5;
/** A first attempt to attach or mount a volume, or to set up a network, often fails. */
const RETRY_SECONDS = 30;
/** A large image may take minutes to pull. */
const STUCK_SECONDS = 600;

/** What keeps a scheduled pod from getting as far as its first container: its volumes, and its sandbox. */
export function setupFindings(
  pod: Pod,
  cluster: RuleContext,
): ProblemFinding[] {
  const { initContainerStatuses = [], containerStatuses = [] } =
    pod.status ?? {};
  const isCreating = [...initContainerStatuses, ...containerStatuses].every(
    ({ state }) =>
      /^(ContainerCreating|PodInitializing)$/.test(
        state?.waiting?.reason ?? '',
      ),
  );
  const since =
    conditionOf(pod, 'PodScheduled')?.lastTransitionTime ??
    pod.metadata.creationTimestamp;
  if (!isCreating || !cluster.hasLasted(since, MISSING_SECONDS)) {
    return [];
  }
  // With a sandbox, the volumes are mounted and the network is up, so older events no longer apply.
  const events = conditionOf(pod, 'PodReadyToStartContainers', 'True')
    ? undefined
    : cluster.warningsOf(pod);
  const findings = events ? missingSources(pod, events, cluster) : [];
  if (
    findings.length === 0 &&
    events &&
    cluster.hasLasted(since, RETRY_SECONDS)
  ) {
    findings.push(...eventFindings(pod, events));
  }
  if (findings.length === 0 && cluster.hasLasted(since, STUCK_SECONDS)) {
    findings.push({
      code: 'PodNotStarting',
      summary: `The node ${pod.spec?.nodeName} has started no container of the pod in ${STUCK_SECONDS / 60} minutes.`,
      event: events?.[0],
      fix: "Read the pod's events. If an image is not still being pulled, ask your platform team to check the node.",
    });
  }
  return findings.map(finding => ({ since, ...finding }));
}

function missingSources(
  pod: Pod,
  events: ObjectEvent[],
  cluster: RuleContext,
): ProblemFinding[] {
  const { namespace } = pod.metadata;
  return (pod.spec?.volumes ?? []).flatMap(volume => {
    const sources = [volume, ...(volume.projected?.sources ?? [])].flatMap(
      ({ configMap, secret }): Array<[GroupKind, string | undefined]> => {
        if (configMap) {
          return configMap.optional ? [] : [[KINDS.ConfigMap, configMap.name]];
        }
        return secret && !secret.optional
          ? [
              [
                KINDS.Secret,
                volume.secret?.secretName ?? (secret as { name?: string }).name,
              ],
            ]
          : [];
      },
    );
    const event = events.find(
      ({ reason, message }) =>
        reason === 'FailedMount' && message.includes(`volume "${volume.name}"`),
    );
    const purpose = `for the volume ${volume.name}`;
    const [, key] =
      event?.message.match(/non-existent (?:config|secret) key: (\S+)/) ?? [];
    return sources.flatMap(([kind, name = '']) => {
      // Every namespace has this one, for the token's volume.
      const found =
        name === 'kube-root-ca.crt' || cluster.get(kind, name, namespace);
      if (
        found === null ||
        (found === undefined && event?.message.includes(`"${name}" not found`))
      ) {
        return {
          ...missingObject(cluster, kind, name, namespace, purpose),
          event,
          evidence: [
            `The pod ${pod.metadata.name} cannot mount the volume ${volume.name}.`,
          ],
        };
      }
      return key && sources.length === 1
        ? { ...missingKey(kind.kind, name, namespace, key, purpose), event }
        : [];
    });
  });
}

function eventFindings(pod: Pod, events: ObjectEvent[]): ProblemFinding[] {
  const newest = (reasons: RegExp): ObjectEvent | undefined =>
    // A timeout only lists the volumes, and an object that was not found exists by now.
    events.find(
      ({ reason, message }) =>
        reasons.test(reason) &&
        !/^Unable to attach or mount volumes.*timed out|(configmap|secret) "[^"]*" not found/.test(
          message,
        ),
    );
  const attach = newest(/^FailedAttachVolume$/);
  if (attach) {
    const isShared = attach.message.includes('Multi-Attach');
    return [
      {
        code: 'VolumeAttachFailed',
        summary: isShared
          ? 'A volume cannot be attached, because a pod on another node still uses it.'
          : `A volume cannot be attached to the node ${pod.spec?.nodeName}.`,
        event: attach,
        fix: isShared
          ? 'A ReadWriteOnce volume serves one node. Use the Recreate strategy with one replica, or a ReadWriteMany volume.'
          : 'Ask your platform team to check the volume and its CSI driver.',
      },
    ];
  }
  const mount = newest(/^Failed(Mount|MapVolume)$/);
  if (mount) {
    const [, volume = '', cause = mount.message] =
      mount.message.match(/for volume "([^"]*)" ?: (.*)/) ?? [];
    return [
      {
        code: 'VolumeMountFailed',
        summary: `The volume ${volume} cannot be mounted: ${cause}`,
        event: mount,
        fix: 'Correct the volume, or ask your platform team to check its storage.',
        action: 'edit',
      },
    ];
  }
  const sandbox = newest(/^(FailedCreatePodSandBox|NetworkNotReady)$/);
  const cause = sandbox?.message
    .replace(/^.*?rpc error: code = \w+ desc = /, '')
    .replace(/"[\da-f]{64}"/, '');
  return sandbox
    ? [
        {
          code: 'SandboxFailed',
          summary: `The node cannot create the pod's sandbox: ${cause}`,
          event: sandbox,
          fix:
            /runtime/i.test(cause ?? '') && pod.spec?.runtimeClassName
              ? 'Use a runtimeClassName that the nodes have.'
              : "Ask your platform team to check the node's network plugin and container runtime.",
        },
      ]
    : [];
}
