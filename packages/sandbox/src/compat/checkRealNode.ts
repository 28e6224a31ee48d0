import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { buildAgentImage } from '../realNode/images/buildAgentImage';

/** Tries Periscope on a real kubelet, directly and through the agent. */
export function checkRealNode(): Promise<void> {
  return runChecks('--agent');
}

/** Builds the agent's image from its Dockerfile, and tries it on a real kubelet. */
export async function checkAgentImage(): Promise<void> {
  const dir = await mkdtemp(join(tmpdir(), 'periscope-image-'));
  try {
    const archive = await buildAgentImage(dir);
    await runChecks(`--agent-image=${archive}`, '--grep=agent');
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}

function runChecks(agentOption: string, ...filters: string[]): Promise<void> {
  return new ChildProgram(
    repoPath('run'),
    [
      ...['real-node', agentOption, '--'],
      ...['yarn', 'test:browser', '--config=e2e/realNode', ...filters],
    ],
    { cwd: repoPath() },
  ).succeeded();
}
