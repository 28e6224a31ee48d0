import { type JsonMap, textAt } from '@periscope/plugin-periscope-common';
import { healthByConventions } from './conventions';
import { reworded } from './status';
import type { KindRule, ResourceHealth } from './types';

/** The phrase and the advice for the reasons that Flux's controllers give. */
const REASONS = new Map<string | undefined, [string, string?]>([
  [
    'DependencyNotReady',
    [
      'is waiting for a dependency',
      'Check the objects that spec.dependsOn names.',
    ],
  ],
  [
    'ArtifactFailed',
    [
      'could not read its source',
      'Check the source, and the path or chart within it.',
    ],
  ],
  ['BuildFailed', ['could not build its manifests']],
  ['HealthCheckFailed', ['applied objects that did not become healthy']],
  ['InstallFailed', ['could not be installed']],
  ['UpgradeFailed', ['could not be upgraded']],
  ['TestFailed', ['failed its Helm tests']],
  ['RollbackSucceeded', ['was rolled back after a failed upgrade']],
  [
    'RetriesExceeded',
    [
      'has used up its retries',
      'Fix the cause, and then run flux reconcile helmrelease with --reset.',
    ],
  ],
  [
    'AuthenticationFailed',
    ['could not authenticate', 'Check the Secret that spec.secretRef names.'],
  ],
]);

function reconciled(phrase: string) {
  return (object: JsonMap): ResourceHealth => {
    const health = healthByConventions(object);
    const [specific, advice] = REASONS.get(health.reason) ?? [phrase];
    return reworded(health, specific, advice);
  };
}

const fetched = reconciled('could not be fetched');

export const flux: KindRule[] = [
  {
    apiGroup: 'kustomize.toolkit.fluxcd.io',
    kinds: ['Kustomization'],
    health: reconciled('could not be applied'),
  },
  {
    apiGroup: 'helm.toolkit.fluxcd.io',
    kinds: ['HelmRelease'],
    health: reconciled('could not be released'),
  },
  {
    apiGroup: 'source.toolkit.fluxcd.io',
    kinds: ['GitRepository', 'OCIRepository', 'HelmChart', 'Bucket'],
    health: fetched,
  },
  {
    apiGroup: 'source.toolkit.fluxcd.io',
    kinds: ['HelmRepository'],
    health: object => {
      const health = fetched(object);
      // A repository of this type only holds an address, and is never reconciled.
      const isStatic =
        textAt(object, 'spec', 'type') === 'oci' && health.state === 'unknown';
      return isStatic ? { state: 'idle' } : health;
    },
  },
];
