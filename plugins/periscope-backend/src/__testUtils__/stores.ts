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
  /** The statements that make the store reject entries of a phase, and accept them again. */
  reject(phase: string): [string, string];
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
    reject: phase => [
      `create trigger reject_phase before insert on audit_entries when new.phase = '${phase}'
       begin select raise(abort, 'disk full'); end`,
      'drop trigger reject_phase',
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
    reject: phase => [
      `alter table audit_entries add constraint reject_phase check (phase <> '${phase}') not valid`,
      'alter table audit_entries drop constraint reject_phase',
    ],
  },
];
