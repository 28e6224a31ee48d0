import { parseArgs } from 'node:util';
import { existingFile } from '../demo/parseDemoOptions';

export const REAL_NODE_USAGE = `Usage: ./run real-node [OPTIONS] -- COMMAND [ARGUMENTS]

Starts a real kubelet with containerd, and a portal that has it as the cluster "real". Runs the command beside them,
with KUBECONFIG and PORTAL set and with kubectl and Helm on PATH. Then stops all of it. It needs root.

  --agent              Also run the agent and the node log reader in pods, as the cluster "real-agent".
  --agent-image FILE   As --agent, with the image in this OCI archive.
  --config FILE        More app-config for the backend. May be repeated.
`;

export interface RealNodeOptions {
  command: string[];
  hasAgent: boolean;
  agentImage?: string;
  configFiles: string[];
  help: boolean;
}

export function realNodeOptions(args: string[]): RealNodeOptions {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      agent: { type: 'boolean', default: false },
      'agent-image': { type: 'string' },
      config: { type: 'string', multiple: true, default: [] },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });
  if (positionals.length === 0 && !values.help) {
    throw new Error(
      'Give a command to run, as in: ./run real-node -- kubectl get nodes',
    );
  }
  const image = values['agent-image'];
  return {
    command: positionals,
    hasAgent: values.agent || image !== undefined,
    agentImage:
      image === undefined ? undefined : existingFile('--agent-image', image),
    configFiles: values.config.map(file => existingFile('--config', file)),
    help: values.help,
  };
}
