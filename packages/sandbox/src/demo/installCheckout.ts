import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClusterAdmin } from '../cluster/ClusterAdmin';
import { SANDBOX_RELEASE_LABEL } from '../cluster/installPeriscopeRbac';
import { repoPath } from '../paths';

export const CHECKOUT_RELEASE = { name: 'checkout', namespace: 'shop' };

/** Production is one version behind, so that the Helm tab has a difference to show. */
function revisionsOf(
  isBehind: boolean,
): Array<{ app: string; values: string }> {
  return [
    { app: '1.4.0', values: 'replicas=1' },
    { app: '1.5.0', values: 'replicas=2' },
    { app: isBehind ? '1.5.0' : '1.6.0', values: 'replicas=2,currency=USD' },
  ];
}

/** Installs the demo's service with real Helm, as three revisions. */
export async function installCheckout(
  admin: ClusterAdmin,
  options: { realImages: boolean; isBehind?: boolean },
): Promise<void> {
  const dir = await mkdtemp(join(tmpdir(), 'periscope-chart-'));
  try {
    for (const { app, values } of revisionsOf(options.isBehind ?? false)) {
      await admin.helm([
        'package',
        repoPath('packages/sandbox/demo/checkout'),
        `--version=${app}`,
        `--app-version=${app}`,
        `--destination=${dir}`,
      ]);
      await admin.helm([
        'upgrade',
        '--install',
        CHECKOUT_RELEASE.name,
        join(dir, `checkout-${app}.tgz`),
        `--namespace=${CHECKOUT_RELEASE.namespace}`,
        '--create-namespace',
        `--labels=${SANDBOX_RELEASE_LABEL}`,
        `--set=${values}`,
        options.realImages
          ? `--values=${repoPath('packages/sandbox/demo/real-images.yaml')}`
          : `--set=images.web=shop/checkout-web:${app}`,
      ]);
    }
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}
