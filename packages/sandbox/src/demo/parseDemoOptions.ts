import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { repoPath } from '../paths';

export const DEMO_USAGE = `Usage: ./run demo [OPTIONS]

  --config FILE       More app-config for the backend. May be repeated.
  --kubeconfig FILE   Use that file's current cluster instead of the sandbox. Needs kubectl and helm, and no Go.
  --yes               With --kubeconfig: install the demo on the cluster without asking.
  --port PORT         The portal's port (7007).
  --state-dir DIR     Where clusters, logs and the audit history go (.sandbox).
  --dev               Serve the frontend from source at http://localhost:3000, and reload on changes.
`;

export interface PortalOptions {
  configFiles: string[];
  port: number;
  stateDir: string;
  dev: boolean;
}

export interface DemoOptions extends PortalOptions {
  kubeconfig?: string;
  yes: boolean;
  help: boolean;
}

export function parseDemoOptions(args: string[]): DemoOptions {
  const { values } = parseArgs({
    args,
    options: {
      config: { type: 'string', multiple: true, default: [] },
      kubeconfig: { type: 'string' },
      yes: { type: 'boolean', default: false },
      port: { type: 'string', default: '7007' },
      'state-dir': { type: 'string', default: repoPath('.sandbox') },
      dev: { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });
  const port = Number(values.port);
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw new Error(`--port takes 1 to 65535, not "${values.port}"`);
  }
  return {
    configFiles: values.config.map(file => existingFile('--config', file)),
    kubeconfig:
      values.kubeconfig === undefined
        ? undefined
        : existingFile('--kubeconfig', values.kubeconfig),
    yes: values.yes,
    port,
    stateDir: fromCaller(values['state-dir']),
    dev: values.dev,
    help: values.help,
  };
}

function fromCaller(path: string): string {
  return resolve(process.env.PERISCOPE_CALLER_DIR ?? '.', path);
}

export function existingFile(flag: string, path: string): string {
  if (!path || !existsSync(fromCaller(path))) {
    throw new Error(`${flag}: there is no file "${path}"`);
  }
  return fromCaller(path);
}
