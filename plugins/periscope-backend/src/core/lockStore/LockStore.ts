import { Lock } from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { databaseNow } from '../database/databaseNow';

export const MAX_LOCKS = 1000;

/** PostgreSQL's driver gives 64-bit integers as strings. */
interface LockRow {
  id: string;
  subject: string;
  reason: string;
  locked_by: string;
  locked_ms: number | string;
  expires_ms: number | string | null;
}

export type NewLock = Pick<Lock, 'id' | 'subject' | 'reason' | 'lockedBy'> & {
  seconds?: number;
};

/** The locks of all replicas. They expire by the database's clock. */
export class LockStore {
  constructor(private readonly knex: Knex) {}

  /** Newest first. */
  async inForce(): Promise<Lock[]> {
    const rows: LockRow[] = await this.knex('locks')
      .whereNull('expires_ms')
      .orWhere('expires_ms', '>', databaseNow(this.knex))
      .orderBy('locked_ms', 'desc');
    return rows.map(toLock);
  }

  async add({
    id,
    subject,
    reason,
    lockedBy,
    seconds,
  }: NewLock): Promise<Lock> {
    const { knex } = this;
    await knex('locks').where('expires_ms', '<=', databaseNow(knex)).delete();
    const [row]: LockRow[] = await knex('locks')
      .insert({
        ...{ id, subject, reason },
        locked_by: lockedBy,
        locked_ms: databaseNow(knex),
        expires_ms: seconds ? databaseNow(knex, seconds * 1000) : null,
      })
      .returning('*');
    return toLock(row);
  }

  /** False if the lock was already removed. */
  async remove(id: string): Promise<boolean> {
    return (await this.knex('locks').where({ id }).delete()) === 1;
  }
}

function toLock(row: LockRow): Lock {
  const timeOf = (ms: number | string): string =>
    new Date(Number(ms)).toISOString();
  return {
    id: row.id,
    subject: row.subject,
    reason: row.reason,
    lockedBy: row.locked_by,
    lockedAt: timeOf(row.locked_ms),
    expiresAt: row.expires_ms === null ? undefined : timeOf(row.expires_ms),
  };
}
