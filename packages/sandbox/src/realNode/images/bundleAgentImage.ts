import { build } from 'esbuild';
import { join } from 'node:path';
import { ripgrepPath } from '../../binaries/ripgrepPath';
import { repoPath } from '../../paths';
import { ImageBuilder } from './ImageBuilder';

/**
 * The agent of this checkout as an image, in seconds: one bundle, on BusyBox with this machine's Node and ripgrep. The
 * lane `agent-image` builds the real one, from its Dockerfile.
 */
export async function bundleAgentImage(
  dir: string,
  busyBox: string,
): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [repoPath('packages/agent/src/main.ts')],
    bundle: true,
    platform: 'node',
    // ws works without these native modules.
    external: ['bufferutil', 'utf-8-validate'],
    write: false,
  });
  const image = await ImageBuilder.create(dir);
  await image.addBusyBox(busyBox);
  await image.addProgram(process.execPath, '/bin/node');
  await image.addProgram(await ripgrepPath(), '/bin/rg');
  await image.write('/app/agent.js', outputFiles[0].contents);
  const archive = join(dir, 'agent.tar');
  await image.save(archive, {
    User: '1000:1000',
    Entrypoint: ['node', '/app/agent.js'],
  });
  return archive;
}
