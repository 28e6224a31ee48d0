import { ClusterAdmin } from '../cluster/ClusterAdmin';
import { SANDBOX_RELEASE_LABEL } from '../cluster/installPeriscopeRbac';
import { repoPath } from '../paths';

export const CHECKOUT_RELEASE = { name: 'checkout', namespace: 'shop' };

const REVISIONS = [
  'replicas=1',
  'replicas=2,images.web=shop/checkout-web:1.5.0',
  'replicas=2,images.web=shop/checkout-web:1.6.0,currency=USD',
];

/** Installs the demo's service with real Helm, as three revisions. */
export async function installCheckout(
  admin: ClusterAdmin,
  options: { realImages: boolean },
): Promise<void> {
  for (const values of REVISIONS) {
    // --set wins over --values, so it may not name the sandbox's images on a real cluster.
    const settings = values
      .split(',')
      .filter(value => !(options.realImages && value.startsWith('images.')));
    await admin.helm([
      'upgrade',
      '--install',
      CHECKOUT_RELEASE.name,
      repoPath('packages/sandbox/demo/checkout'),
      `--namespace=${CHECKOUT_RELEASE.namespace}`,
      '--create-namespace',
      `--labels=${SANDBOX_RELEASE_LABEL}`,
      ...settings.map(value => `--set=${value}`),
      ...(options.realImages
        ? [`--values=${repoPath('packages/sandbox/demo/real-images.yaml')}`]
        : []),
    ]);
  }
}
