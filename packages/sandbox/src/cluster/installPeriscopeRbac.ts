import { rename, writeFile } from 'node:fs/promises';
import { repoPath } from '../paths';
import { ClusterAdmin } from './ClusterAdmin';

export const RBAC_RELEASE = { name: 'periscope-rbac', namespace: 'periscope' };

/** Marks the releases that the sandbox made, so that it never upgrades any other release. */
export const SANDBOX_RELEASE_LABEL = 'periscope.io/sandbox=true';

const SERVICE_ACCOUNT = 'periscope-bridge';

/** Installs the tiers' RBAC as a platform team would, and writes a token for Periscope to `tokenFile`. */
export async function installPeriscopeRbac(
  admin: ClusterAdmin,
  tokenFile: string,
  values: object = {},
): Promise<void> {
  await admin.helm([
    'upgrade',
    '--install',
    RBAC_RELEASE.name,
    repoPath('charts/periscope-rbac'),
    `--namespace=${RBAC_RELEASE.namespace}`,
    '--create-namespace',
    `--labels=${SANDBOX_RELEASE_LABEL}`,
    `--set=bridge.serviceAccount.name=${SERVICE_ACCOUNT}`,
    ...Object.entries(values).map(
      ([key, value]) => `--set-json=${key}=${JSON.stringify(value)}`,
    ),
  ]);
  await writeBridgeToken(admin, tokenFile);
}

/** Writes a new token, good for a day, in one step: Periscope may read the file at any moment. */
export async function writeBridgeToken(
  admin: ClusterAdmin,
  tokenFile: string,
): Promise<void> {
  const token = await admin.kubectl([
    'create',
    'token',
    SERVICE_ACCOUNT,
    `--namespace=${RBAC_RELEASE.namespace}`,
    '--duration=24h',
  ]);
  await writeFile(`${tokenFile}.new`, token, { mode: 0o600 });
  await rename(`${tokenFile}.new`, tokenFile);
}
