import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { withCgroups } from './cgroups';

const NAMESPACES = ['--net', '--mount', '--uts', '--ipc', '--cgroup', '--pid'];

/** Takes the cgroups, then `--`, then a command. The cgroup namespace gets its root from the cgroups that it starts in. */
const JOIN_CGROUPS = `
set -e
while [ "$1" != -- ]; do echo $$ >"$1/cgroup.procs"; shift; done
shift
exec "$@"`;

/** Process 1 inherits containerd's shims, and a shell reaps them while it waits. Node would leave them as zombies. */
const INIT = '"$@"; exit $?';

/**
 * Runs a command in namespaces and cgroups of its own, and gives its exit code. When the command or this process ends,
 * however it ends, the kernel ends everything in the namespaces and drops their mounts and networks.
 */
export function runIsolated(command: string[]): Promise<number> {
  return withCgroups(async cgroups => {
    const child = spawn(
      '/bin/sh',
      [
        ...['-c', JOIN_CGROUPS, 'sh', ...cgroups, '--'],
        ...['setpriv', '--pdeathsig=KILL'],
        ...['unshare', ...NAMESPACES, '--fork', '--kill-child'],
        ...['--mount-proc', '--propagation=private'],
        ...['/bin/sh', '-c', INIT, 'init', ...command],
      ],
      { stdio: 'inherit' },
    );
    let interruptedWith: number | undefined;
    const interrupt = (signal: NodeJS.Signals): void => {
      interruptedWith = 128 + constants.signals[signal];
      child.kill('SIGKILL');
    };
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, interrupt);
    }
    const [code] = await once(child, 'exit');
    return interruptedWith ?? code ?? 1;
  });
}
