import { spawn } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isatty } from 'node:tty';
import { Bridge } from '../bridge/Bridge';
import { CliError, EXIT } from '../CliError';
import { Command, REASON_OPTION } from '../Command';

/**
 * Environment variables that the program must not inherit. Helm prefers the first two to a kubeconfig, and would reach
 * another cluster or bypass the portal. The token is valid for all of Backstage, and outlives the bridge.
 */
const OVERRIDES = /^(HELM_KUBE|KUBERNETES_MASTER$|PERISCOPE_TOKEN$)/;

export const run: Command = {
  name: 'run',
  summary:
    'Run kubectl, Helm or any other Kubernetes client through the portal',
  operands: '-- PROGRAM [ARGUMENTS]',
  wrapsProgram: true,
  options: {
    cluster: { value: 'NAME', help: 'The cluster (required)' },
    namespace: {
      short: 'n',
      value: 'NAME',
      help: "The program's default namespace",
    },
    ...REASON_OPTION,
  },
  examples: [
    'periscope run --cluster staging -- kubectl get pods -n shop',
    'periscope run --cluster staging -n shop -- bash',
    'periscope run --cluster prod --reason "load test" -- kubectl scale deploy/web --replicas=3',
  ],
  async run({ text, operands, connect }) {
    const cluster = text('cluster');
    if (!cluster || !operands[0]) {
      throw new CliError(
        EXIT.usage,
        'Give a cluster and a program, as in: periscope run --cluster staging -- kubectl get pods. "periscope clusters" lists the clusters.',
      );
    }
    const portal = await connect();
    // A client would bury a wrong name or an expired sign-in under its own retries.
    await portal.json(`clusters/${encodeURIComponent(cluster)}/proxy/version`);

    const bridge = await Bridge.start(portal, cluster);
    let dir: string | undefined;
    try {
      dir = await mkdtemp(join(tmpdir(), 'periscope-run-'));
      const kubeconfig = join(dir, 'kubeconfig');
      await writeFile(kubeconfig, bridge.kubeconfig(text('namespace')), {
        mode: 0o600,
      });
      return await runProgram(operands, {
        ...Object.fromEntries(
          Object.entries(process.env).filter(([name]) => !OVERRIDES.test(name)),
        ),
        KUBECONFIG: kubeconfig,
        // kubectl keys its cache by port, so each run would leave another copy in the home folder.
        KUBECACHEDIR: join(dir, 'cache'),
      });
    } finally {
      bridge.stop();
      if (dir) {
        await rm(dir, { recursive: true, force: true });
      }
    }
  },
};

/**
 * Returns the program's exit code, as a shell would. Signals go to the program, and the bridge stays until it exits.
 */
function runProgram(
  [program, ...args]: string[],
  env: NodeJS.ProcessEnv,
): Promise<number> {
  const child = spawn(program, args, { env, stdio: 'inherit' });
  const hasTerminal = [0, 1, 2].some(isatty);
  for (const signal of ['SIGINT', 'SIGQUIT'] as const) {
    // A terminal has already signalled the program, and many programs take a second signal as "stop without cleaning
    // up".
    process.on(signal, () => hasTerminal || child.kill(signal));
  }
  for (const signal of ['SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => child.kill(signal));
  }
  return new Promise((resolve, reject) => {
    child.on('exit', (code, signal) =>
      resolve(
        signal ? 128 + constants.signals[signal] : (code ?? EXIT.notInOrder),
      ),
    );
    child.on('error', ({ code }: NodeJS.ErrnoException) =>
      reject(
        code === 'ENOENT'
          ? new CliError(
              EXIT.noSuchProgram,
              `There is no program ${program} on PATH.`,
            )
          : new CliError(EXIT.cannotRun, `Cannot run ${program} (${code}).`),
      ),
    );
  });
}
