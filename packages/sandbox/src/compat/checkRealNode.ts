import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { ChildProgram } from '../process/ChildProgram';
import { buildAgentImage } from '../realNode/images/buildAgentImage';

/** Tries Periscope on a real kubelet, directly and through the agent. */
export function checkRealNode(): Promise<void> {
  return runChecks(['--agent'], 'realNode');
}

/** Builds the agent's image from its Dockerfile, and tries it on a real kubelet. */
export async function checkAgentImage(): Promise<void> {
  const dir = await mkdtemp(join(tmpdir(), 'periscope-image-'));
  try {
    const archive = await buildAgentImage(dir);
    await runChecks([`--agent-image=${archive}`], 'realNode', '--grep=agent');
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}

/** Runs the gallery of broken and healthy manifests on a real kubelet. */
export function checkGallery(): Promise<void> {
  return runChecks([], 'gallery');
}

function runChecks(
  options: string[],
  folder: string,
  ...filters: string[]
): Promise<void> {
  return new ChildProgram(
    repoPath('run'),
    [
      ...['real-node', ...options, '--'],
      ...['yarn', 'test:browser', `--config=e2e/${folder}`, ...filters],
    ],
    { cwd: repoPath() },
  ).succeeded();
}
