import { mkdir, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { capture } from '../process/capture';
import { CGROUP_ROOT, cgroupHierarchies } from './cgroups';
import {
  API_SERVICE_ADDRESS,
  BRIDGE,
  NODE_ADDRESS,
  NODE_NAME,
} from './network';

/** The kubelet insists on these values, which are the whole machine's. It is shown files of ours instead. */
const SYSCTLS = {
  'vm/overcommit_memory': 1,
  'vm/panic_on_oom': 0,
  'kernel/panic': 10,
  'kernel/panic_on_oops': 1,
  'kernel/keys/root_maxkeys': 1_000_000,
  'kernel/keys/root_maxbytes': 25_000_000,
};

const mount = (...args: string[]): Promise<string> => capture('mount', args);

/** Makes the namespaces of `runIsolated` look like a node, so that nothing that a kubelet does reaches the machine. */
export async function prepareNamespaces(dir: string): Promise<void> {
  // Anywhere else, these steps would cover the machine's own folders.
  if (process.ppid !== 1 || cgroupHierarchies().some(h => h.path !== '/')) {
    throw new Error('Start the real node with ./run real-node -- COMMAND');
  }
  // A network namespace of our own has no interface that is up, and the machine's has.
  if (await capture('ip', ['link', 'show', 'up'])) {
    throw new Error('The real node needs a new network namespace');
  }
  await writeFile('/proc/sys/kernel/hostname', NODE_NAME);
  for (const path of ['/run', '/var/lib', '/var/log']) {
    await mkdir(join(dir, path), { recursive: true });
    await mount('--bind', join(dir, path), path);
  }
  await mountCgroups();
  await hideSysctls(join(dir, 'sysctl'));
  // The namespace began private, so its mounts are shared only among the containers.
  await mount('--make-rshared', '/');
  await capture('ip', ['-batch', '-'], {
    input: [
      'link set lo up',
      `address add ${API_SERVICE_ADDRESS}/32 dev lo`,
      // Without an address of its own, a bridge takes one from a pod, and changes it when that pod ends.
      `link add ${BRIDGE} address 02:00:00:00:00:01 type bridge`,
      `address add ${NODE_ADDRESS}/24 dev ${BRIDGE}`,
      `link set ${BRIDGE} up`,
    ].join('\n'),
  });
}

/** Mounted from inside the cgroup namespace, each hierarchy has our cgroup as its root. */
async function mountCgroups(): Promise<void> {
  await mount('--types=sysfs', '--read-only', 'sysfs', '/sys');
  await mount('--types=tmpfs', 'tmpfs', CGROUP_ROOT);
  for (const { controllers, mountPoint } of cgroupHierarchies()) {
    await mkdir(mountPoint);
    const options = controllers.replace(/^name=/, 'none,name=');
    await (controllers
      ? mount('--types=cgroup', `--options=${options}`, 'cgroup', mountPoint)
      : mount('--types=cgroup2', 'cgroup2', mountPoint));
  }
}

async function hideSysctls(dir: string): Promise<void> {
  for (const path of ['vm', 'kernel', 'fs'].map(name => `/proc/sys/${name}`)) {
    await mount('--bind', path, path);
    await mount('--options=remount,bind,ro', path);
  }
  await mkdir(dir);
  for (const [name, value] of Object.entries(SYSCTLS)) {
    const file = join(dir, basename(name));
    await writeFile(file, `${value}\n`);
    await mount('--bind', file, `/proc/sys/${name}`);
  }
}
