import type { ProblemFinding } from '@periscope/plugin-periscope-node';
import { KINDS } from '../../kubernetes/builtInKinds';
import { ContainerCase } from './ContainerCase';
import { missingObject } from './missingObject';

/** In order: a registry's answer can have the words of several. */
const PULL_FAILURES: Array<[RegExp, code: string, why: string, fix: string]> = [
  [
    /toomanyrequests|429 Too Many|rate limit/i,
    'ImagePullRateLimited',
    "the registry's rate limit has been reached",
    'Pull with credentials, or from a mirror.',
  ],
  [
    /no match for platform|no matching manifest/i,
    'ImagePlatformMismatch',
    "it is not built for the node's architecture",
    'Publish it for that architecture, or select other nodes.',
  ],
  [
    /repository does not exist or may require/i,
    'ImagePullDenied',
    'the repository does not exist, or needs credentials',
    "Check the image's name. If it is right, give the pod an imagePullSecret for this registry.",
  ],
  [
    /unauthorized|authentication required|authorization failed|no basic auth|failed to authorize|40[13] (Unauthorized|Forbidden)|\bdenied\b/i,
    'ImagePullDenied',
    'the registry needs credentials, or rejects the ones given',
    'Give the pod an imagePullSecret that is valid for this registry.',
  ],
  [
    /x509|tls: |HTTP response to HTTPS/i,
    'RegistryUnreachable',
    "the node does not trust the registry's TLS certificate",
    "Ask your platform team to add the registry's CA certificate to the nodes.",
  ],
  [
    /no such host|dial tcp|connection refused|timeout|deadline exceeded|network is unreachable|\b50[234] /i,
    'RegistryUnreachable',
    'the node cannot reach the registry',
    "Check the registry's host name in the image, and that the registry is up.",
  ],
  [
    /not found|manifest unknown|name unknown|404 /i,
    'ImageNotFound',
    'the registry has no such name or tag',
    "Correct the image's name or tag, or push it.",
  ],
];

export function imageFinding({
  pod,
  spec,
  status,
  role,
  cluster,
}: ContainerCase): ProblemFinding | undefined {
  const { reason = '', message = '' } = status.state?.waiting ?? {};
  const image = `The image ${spec.image} of the ${role} ${spec.name}`;
  if (reason === 'InvalidImageName') {
    return {
      code: 'InvalidImageName',
      summary: `${image} is not a valid image name.`,
      evidence: [message],
      fix: 'Correct it. A name has no upper-case letters, spaces or unfilled placeholders.',
      action: 'edit',
    };
  }
  if (reason === 'ErrImageNeverPull') {
    return {
      code: 'ImageNeverPulled',
      summary: `${image} is not on the node, and its imagePullPolicy is Never.`,
      evidence: [message],
      fix: 'Set imagePullPolicy to IfNotPresent, or load the image on the node.',
      action: 'edit',
    };
  }
  if (reason !== 'ErrImagePull' && reason !== 'ImagePullBackOff') {
    return undefined;
  }
  // The newest event is usually the back-off, which has no cause.
  const event = cluster
    .warningsOf(pod, spec.name)
    .find(({ message: text }) => text.startsWith('Failed to pull image'));
  // The image's own name may have any of the words.
  const answer = `${event?.message} ${message}`.replaceAll(
    spec.image ?? '',
    '',
  );
  const [
    ,
    code = 'ImagePullFailed',
    why,
    fix = "Check the image's name, and the pod's credentials for its registry.",
  ] = PULL_FAILURES.find(([words]) => words.test(answer)) ?? [];
  const shown = { event, evidence: [event ? undefined : message] };

  const { namespace } = pod.metadata;
  const secrets =
    code === 'ImagePullDenied' ? (pod.spec?.imagePullSecrets ?? []) : [];
  const absent = secrets.find(({ name = '' }) => {
    const secret = cluster.get(KINDS.Secret, name, namespace);
    // For a user who may not list Secrets, the kubelet says the same.
    return secret === undefined
      ? cluster
          .warningsOf(pod)
          .some(
            one =>
              one.reason === 'FailedToRetrieveImagePullSecret' &&
              one.message.split(/[(), ]/).includes(name),
          )
      : secret === null;
  });
  return absent?.name
    ? {
        ...missingObject(
          cluster,
          KINDS.Secret,
          absent.name,
          namespace,
          `as the credentials to pull ${spec.image}`,
        ),
        ...shown,
      }
    : {
        code,
        summary: `${image} cannot be pulled${why ? `: ${why}` : ''}.`,
        fix,
        action: 'edit',
        ...shown,
      };
}
