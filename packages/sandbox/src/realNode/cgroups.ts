import { readFileSync } from 'node:fs';
import { mkdir, readdir, readFile, rmdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { waitFor } from '../waitFor';

export const CGROUP_ROOT = '/sys/fs/cgroup';
const MEMORY_LIMIT = '8G';

export interface Hierarchy {
  /** As /proc/self/cgroup names them. Empty for the unified hierarchy. */
  controllers: string;
  mountPoint: string;
  /** This process's own cgroup. */
  path: string;
}

export function cgroupHierarchies(): Hierarchy[] {
  return [
    ...readFileSync('/proc/self/cgroup', 'utf8').matchAll(/^\d+:(.*?):(.*)$/gm),
  ].map(([, controllers, path]) => ({
    controllers,
    mountPoint: join(
      CGROUP_ROOT,
      controllers.replace('name=', '') || 'unified',
    ),
    path,
  }));
}

/** Runs `use` with a new cgroup beneath this process's own in each hierarchy, and then removes them. */
export async function withCgroups<T>(
  use: (dirs: string[]) => Promise<T>,
): Promise<T> {
  const dirs: string[] = [];
  try {
    for (const { controllers, mountPoint, path } of cgroupHierarchies()) {
      const dir = join(mountPoint, path, `periscope-node-${process.pid}`);
      await mkdir(dir);
      dirs.push(dir);
      if (controllers === 'cpuset') {
        // A new cpuset has neither, and admits no process.
        for (const file of ['cpuset.cpus', 'cpuset.mems']) {
          await writeFile(
            join(dir, file),
            await readFile(join(dir, '..', file)),
          );
        }
      } else if (controllers === 'memory') {
        await writeFile(join(dir, 'memory.limit_in_bytes'), MEMORY_LIMIT);
      }
    }
    return await use(dirs);
  } finally {
    for (const dir of dirs) {
      await waitFor(`the processes of ${dir} to end`, () => removeCgroup(dir));
    }
  }
}

async function removeCgroup(dir: string): Promise<true> {
  for (const entry of await readdir(dir, { withFileTypes: true })) {
    if (entry.isDirectory()) {
      await removeCgroup(join(dir, entry.name));
    }
  }
  await rmdir(dir);
  return true;
}
