import { textAt } from '../../manifests';
import { apiGroupsByResource } from './builtInResources';
import { LintRule, violationsOf, someOf } from './Review';

/** The version, the release that removed it, its successor, and its kinds if it still has others. The first match counts. */
const REMOVED: Array<[string, string, string | null, string[]?]> = [
  ['extensions/v1beta1', '1.16', null, ['PodSecurityPolicy']],
  ['extensions/v1beta1', '1.22', 'networking.k8s.io/v1', ['Ingress']],
  ['extensions/v1beta1', '1.16', 'networking.k8s.io/v1', ['NetworkPolicy']],
  ['extensions/v1beta1', '1.16', 'apps/v1'],
  ['apps/v1beta1', '1.16', 'apps/v1'],
  ['apps/v1beta2', '1.16', 'apps/v1'],
  [
    'rbac.authorization.k8s.io/v1alpha1',
    '1.23',
    'rbac.authorization.k8s.io/v1',
  ],
  ['rbac.authorization.k8s.io/v1beta1', '1.22', 'rbac.authorization.k8s.io/v1'],
  ['apiextensions.k8s.io/v1beta1', '1.22', 'apiextensions.k8s.io/v1'],
  ['apiregistration.k8s.io/v1beta1', '1.22', 'apiregistration.k8s.io/v1'],
  [
    'admissionregistration.k8s.io/v1beta1',
    '1.22',
    'admissionregistration.k8s.io/v1',
    ['MutatingWebhookConfiguration', 'ValidatingWebhookConfiguration'],
  ],
  [
    'networking.k8s.io/v1beta1',
    '1.22',
    'networking.k8s.io/v1',
    ['Ingress', 'IngressClass'],
  ],
  [
    'scheduling.k8s.io/v1beta1',
    '1.22',
    'scheduling.k8s.io/v1',
    ['PriorityClass'],
  ],
  [
    'storage.k8s.io/v1beta1',
    '1.22',
    'storage.k8s.io/v1',
    ['CSIDriver', 'CSINode', 'StorageClass', 'VolumeAttachment'],
  ],
  ['batch/v1beta1', '1.25', 'batch/v1'],
  ['discovery.k8s.io/v1beta1', '1.25', 'discovery.k8s.io/v1'],
  ['node.k8s.io/v1beta1', '1.25', 'node.k8s.io/v1'],
  ['policy/v1beta1', '1.25', null, ['PodSecurityPolicy']],
  ['policy/v1beta1', '1.25', 'policy/v1'],
  ['autoscaling/v2beta1', '1.25', 'autoscaling/v2'],
  ['autoscaling/v2beta2', '1.26', 'autoscaling/v2'],
  ...[
    ['v1beta1', '1.26'],
    ['v1beta2', '1.29'],
    ['v1beta3', '1.32'],
  ].map(([version, release]): [string, string, string] => [
    `flowcontrol.apiserver.k8s.io/${version}`,
    release,
    'flowcontrol.apiserver.k8s.io/v1',
  ]),
];

export const removedApi: LintRule = ({ input, roles }) => [
  ...violationsOf(
    input.objects.map(json => ({ json })),
    ({ json }) => {
      const kind = textAt(json, 'kind') ?? '';
      const [version, release, successor] =
        REMOVED.find(
          ([removed, , , kinds]) =>
            removed === textAt(json, 'apiVersion') &&
            (kinds?.includes(kind) ?? true),
        ) ?? [];
      return (
        version !== undefined && {
          severity: 'medium',
          reason: `Kubernetes has not served ${kind} as ${version} since ${release}.`,
          fix: successor
            ? `Use ${successor}.`
            : "Use the namespace's Pod Security labels.",
        }
      );
    },
  ),
  ...violationsOf(
    roles,
    ({ rules, selectors }) =>
      selectors.length === 0 &&
      rules.some(rule => rule.resources.includes('podsecuritypolicies')) && {
        severity: 'low',
        reason:
          'It has a rule for podsecuritypolicies, which Kubernetes 1.25 removed.',
        fix: 'Remove the rule.',
      },
  ),
];

export const wrongApiGroup: LintRule = ({ input, roles }) => {
  const homes = apiGroupsByResource(input.served);
  const knownGroups = new Set([...homes.values()].flat());
  // An unknown group may have a resource of the same name, unless its name is invalid for a custom group.
  const canJudge = (group: string): boolean =>
    knownGroups.has(group)
      ? !/^(custom|external)\.metrics\./.test(group)
      : group !== '*' && (!group.includes('.') || group.includes('/'));

  return violationsOf(roles, ({ rules, selectors }) => {
    const misplaced = rules
      .filter(({ apiGroups }) => apiGroups.every(canJudge))
      .flatMap(({ apiGroups, resources }) =>
        resources.flatMap(resource => {
          const validGroups = homes.get(resource.split('/')[0]);
          return !validGroups ||
            validGroups.some(group => apiGroups.includes(group))
            ? []
            : [{ resource, apiGroup: validGroups[0] }];
        }),
      );
    return (
      selectors.length === 0 &&
      misplaced.length > 0 && {
        severity: 'medium',
        reason: `A rule for ${someOf(misplaced.map(({ resource }) => resource))} has the wrong apiGroups, and grants nothing there.`,
        fix: `Use ${someOf(misplaced.map(({ resource, apiGroup }) => `"${apiGroup}" for ${resource}`))}.`,
      }
    );
  });
};
