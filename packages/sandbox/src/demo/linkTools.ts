import { mkdir, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { ClusterTools } from '../cluster/ClusterAdmin';

/** Puts kubectl and Helm in the `bin` folder of a demo's state. */
export async function linkTools(
  tools: ClusterTools,
  stateDir: string,
): Promise<void> {
  await mkdir(join(stateDir, 'bin'), { recursive: true });
  for (const tool of ['kubectl', 'helm'] as const) {
    await rm(join(stateDir, 'bin', tool), { force: true });
    await symlink(tools[tool], join(stateDir, 'bin', tool));
  }
}
