import type { ProblemFinding } from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { refTo } from '../objects';
import { ContainerCase } from './ContainerCase';
import { isFailingNow } from './crashes';
import { missingObject } from './missingObject';

const kindNamed = (word: string): typeof KINDS.Secret =>
  /^secret$/i.test(word) ? KINDS.Secret : KINDS.ConfigMap;

export function missingKey(
  word: string,
  name: string,
  namespace: string | undefined,
  key: string,
  purpose: string,
): ProblemFinding {
  const kind = kindNamed(word);
  return {
    code: 'MissingKey',
    object: refTo(kind, name, namespace),
    detail: key,
    summary: `The ${kind.kind} ${name} has no key ${key}, which is needed ${purpose}.`,
    fix: "Add the key, or correct its name in the pod's template.",
    action: 'edit',
  };
}

/** The kubelet could not put the container's settings together. Its message is all that is needed, so no Secret is read. */
export function configFinding({
  pod,
  spec,
  status,
  role,
  title,
  cluster,
}: ContainerCase): ProblemFinding | undefined {
  const { reason, message = '' } = status.state?.waiting ?? {};
  if (reason !== 'CreateContainerConfigError') {
    return undefined;
  }
  const { namespace } = pod.metadata;
  const purpose = `for the variables of the ${role} ${spec.name}`;
  const evidence = [`${reason}: ${message}`];
  const absent = message.match(/(configmap|secret) "([^"]+)" not found/i);
  if (absent) {
    const [kind, name] = [kindNamed(absent[1]), absent[2]];
    // It has been created since, and the kubelet will try again within seconds.
    return cluster.get(kind, name, namespace)
      ? undefined
      : { ...missingObject(cluster, kind, name, namespace, purpose), evidence };
  }
  const key = message.match(
    /couldn't find key (\S+) in (ConfigMap|Secret) [^/]*\/(\S+)/,
  );
  if (key) {
    return {
      ...missingKey(key[2], key[3], namespace, key[1], purpose),
      evidence,
    };
  }
  if (/runAsNonRoot|non-root policy/.test(message)) {
    const why = /non-numeric/.test(message)
      ? 'its image names its user, so the kubelet cannot tell'
      : 'it would run as root';
    return {
      code: 'RunAsNonRoot',
      summary: `${title} must not run as root (runAsNonRoot), but ${why}.`,
      evidence,
      fix: 'Set securityContext.runAsUser to a user ID other than 0, or give the image a numeric USER.',
      action: 'edit',
    };
  }
  return {
    code: 'ContainerConfigError',
    summary: `${title} cannot start: ${message}`,
    evidence,
    fix: "Correct that setting in the pod's template.",
    action: 'edit',
  };
}

/** The runtime could not run the command, or a hook failed, so the program's own log has nothing. */
export function startFinding(one: ContainerCase): ProblemFinding | undefined {
  const { pod, spec, status, title, cluster } = one;
  const { waiting, terminated } = status.state ?? {};
  const ended = terminated ?? status.lastState?.terminated;
  const isStuck =
    /^(CreateContainerError|RunContainerError|PostStartHookError|PreCreateHookError|PreStartHookError)$/.test(
      waiting?.reason ?? '',
    );
  if (!isStuck && !isFailingNow(one)) {
    return undefined;
  }
  const hookEvent =
    spec.lifecycle?.postStart &&
    cluster
      .warningsOf(pod, spec.name)
      .find(({ reason }) => reason === 'FailedPostStartHook');
  if (hookEvent || waiting?.reason === 'PostStartHookError') {
    const command = spec.lifecycle?.postStart?.exec?.command?.join(' ');
    return {
      code: 'PostStartHookFailed',
      summary: `${title} is killed each time it starts, because its postStart hook fails.`,
      evidence: [command && `The hook runs: ${command}`, waiting?.message],
      event: hookEvent,
      fix: 'Correct the hook, or remove it.',
      action: 'edit',
    };
  }
  const neverRan = /^(StartError|ContainerCannotRun)$/.test(
    ended?.reason ?? '',
  );
  if (!isStuck && !neverRan) {
    return undefined;
  }
  const message = (neverRan ? ended?.message : waiting?.message) ?? '';
  // The runtime wraps the cause in several layers of its own.
  const cause = message
    .replace(
      /^.*unable to start container process: (error during container init: )?/s,
      '',
    )
    .replace(/: unknown$/, '');
  const isCommand =
    /^exec[: ]|no command specified/.test(cause) ||
    /no command specified/.test(message);
  return {
    code: 'StartError',
    summary: `${title} cannot start: ${cause || ended?.reason}.`,
    evidence: [message],
    event: cluster
      .warningsOf(pod, spec.name)
      .find(({ reason }) => reason === 'Failed'),
    fix: isCommand
      ? "Correct the container's command, or use an image that has that program."
      : 'Correct the mount, limit or security setting that the message names.',
    action: 'edit',
  };
}
