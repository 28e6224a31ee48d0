import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { cachedFolder } from '../binaries/cachedFolder';
import { capture } from '../process/capture';

const PACKAGES = [
  'containerd',
  'runc',
  'containernetworking-plugins',
  'busybox-static',
];

/** Debian's container runtime, unpacked in the cache. Installing the packages would start a daemon on the machine. */
export function ensureRuntime(): Promise<string> {
  return cachedFolder(
    'container-runtime',
    'Fetching containerd, runc and BusyBox',
    async dir => {
      await capture('apt-get', ['download', ...PACKAGES], { cwd: dir });
      for (const file of await readdir(dir)) {
        await capture('dpkg-deb', ['--extract', file, '.'], { cwd: dir });
        await rm(join(dir, file));
      }
    },
  );
}
