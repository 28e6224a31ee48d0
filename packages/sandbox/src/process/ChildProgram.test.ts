import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { repoPath } from '../paths';
import { waitFor } from '../waitFor';
import { ChildProgram } from './ChildProgram';
import { freePort, isPortFree } from './freePort';

jest.setTimeout(60_000);

describe('ChildProgram', () => {
  it('ends a program that ignores SIGTERM when its parent is killed outright', async () => {
    const port = await freePort();
    const child = `process.on('SIGTERM', () => {}); net.createServer().listen(${port}, '127.0.0.1', () => console.log('up'))`;
    const parent = spawn(
      process.execPath,
      [
        '--require=@backstage/cli/config/nodeTransform.cjs',
        '--eval',
        `new (require(process.argv[1]).ChildProgram)(process.execPath, ['--eval', process.argv[2]])`,
        join(__dirname, 'ChildProgram.ts'),
        child,
      ],
      { cwd: repoPath() },
    );
    await once(parent.stdout, 'data');
    expect(await isPortFree(port)).toBe(false);

    parent.kill('SIGKILL');
    expect(
      await waitFor('the port', () => isPortFree(port), { timeoutMs: 30_000 }),
    ).toBe(true);
  });

  it('reports an early end with the end of the log', async () => {
    const dir = await mkdtemp(join(tmpdir(), 'periscope-child-'));
    const program = new ChildProgram('sh', ['-c', 'echo the cause; exit 4'], {
      logFile: join(dir, 'log'),
    });
    await program.exited;
    await rm(dir, { recursive: true });
    expect(program.failure.reason.message).toMatch(/exit code 4[^]*the cause/);
  });
});
