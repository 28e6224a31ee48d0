import { startPostgres } from '@periscope/sandbox';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface RunningStore {
  /** backend.database, for a history of its own under each name. */
  database(name?: string): object;
  stop(): void | Promise<void>;
}

export interface Store {
  name: string;
  needs: Array<'postgres'>;
  start(): Promise<RunningStore>;
  /** The statements that make the store refuse entries of a phase, and take them again. */
  refuse(phase: string): [string, string];
}

export const STORES: Store[] = [
  {
    name: 'SQLite',
    needs: [],
    async start() {
      const root = mkdtempSync(join(tmpdir(), 'periscope-sqlite-'));
      return {
        database: (name = 'main') => ({
          client: 'better-sqlite3',
          connection: { directory: join(root, name) },
        }),
        stop: () => rmSync(root, { recursive: true }),
      };
    },
    refuse: phase => [
      `create trigger refuse before insert on audit_entries when new.phase = '${phase}'
       begin select raise(abort, 'disk full'); end`,
      'drop trigger refuse',
    ],
  },
  {
    name: 'PostgreSQL',
    needs: ['postgres'],
    async start() {
      const { connection, stop } = await startPostgres();
      return {
        database: (name = 'main') => ({
          client: 'pg',
          connection,
          prefix: `${name}_`,
        }),
        stop,
      };
    },
    refuse: phase => [
      `alter table audit_entries add constraint refuse check (phase <> '${phase}') not valid`,
      'alter table audit_entries drop constraint refuse',
    ],
  },
];
