import { randomUUID } from 'node:crypto';
import { chown, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { capture } from '../process/capture';
import { ChildProgram } from '../process/ChildProgram';
import { freePort, LOOPBACK } from '../process/freePort';
import { waitFor } from '../waitFor';
import { findPostgresDir } from './prerequisites';

const NOBODY = { uid: 65534, gid: 65534 };

export interface TestPostgres {
  connection: { host: string; port: number; user: string; password: string };
  /** Without a checkpoint, so that it has to recover from its log. */
  crashAndRestart(): Promise<void>;
  stop(): Promise<void>;
}

/** A throwaway PostgreSQL server on loopback. */
export async function startPostgres(): Promise<TestPostgres> {
  const program = (name: string): string => join(findPostgresDir() ?? '', name);
  const dir = await mkdtemp(join(tmpdir(), 'periscope-postgres-'));
  const port = await freePort();
  const password = randomUUID();
  await writeFile(join(dir, 'password'), password);

  // PostgreSQL does not run as root.
  const user = process.getuid?.() === 0 ? NOBODY : undefined;
  if (user) {
    await chown(dir, user.uid, user.gid);
  }
  const options = { cwd: dir, user, logFile: join(dir, 'postgres.log') };

  await new ChildProgram(
    program('initdb'),
    [
      '--pgdata=data',
      '--username=postgres',
      '--pwfile=password',
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--no-locale',
      '--no-sync',
    ],
    options,
  ).succeeded();
  async function serve(): Promise<ChildProgram> {
    const started = new ChildProgram(
      program('postgres'),
      ['-D', 'data', '-h', LOOPBACK, '-p', String(port), '-k', dir],
      options,
    );
    await waitFor(
      'PostgreSQL',
      () =>
        capture(program('pg_isready'), ['-h', LOOPBACK, '-p', String(port)]),
      { signal: started.failure },
    );
    return started;
  }
  let server = await serve();

  return {
    connection: { host: LOOPBACK, port, user: 'postgres', password },
    async crashAndRestart() {
      await server.stop('SIGQUIT');
      server = await serve();
    },
    async stop() {
      await server.stop('SIGINT');
      await rm(dir, { recursive: true, force: true });
    },
  };
}
