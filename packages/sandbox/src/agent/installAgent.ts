import { ClusterAdmin } from '../cluster/ClusterAdmin';
import { repoPath } from '../paths';

export const AGENT_RELEASE = {
  name: 'periscope-agent',
  namespace: 'periscope',
};

/** Installs or upgrades the agent's chart. Its pods are simulated like any other: `LocalAgent` runs the program. */
export async function installAgent(
  admin: ClusterAdmin,
  values: object,
): Promise<void> {
  const allTiers = ['read', 'triage', 'write', 'maintain', 'admin'];
  await admin.helm([
    'upgrade',
    '--install',
    AGENT_RELEASE.name,
    repoPath('charts/periscope-agent'),
    `--namespace=${AGENT_RELEASE.namespace}`,
    '--create-namespace',
    ...Object.entries({ tiers: allTiers, ...values }).map(
      ([key, value]) => `--set-json=${key}=${JSON.stringify(value)}`,
    ),
  ]);
}
