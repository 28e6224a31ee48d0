import { AuditVerification } from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { isSqlite } from '../../database/openDatabase';
import { AUDIT_TABLE, CHAIN_TABLE } from '../auditEntries';
import { Link } from './ChainKeys';

/** A replica that freezes or is cut off while it holds the lock must not block the others for longer than this. */
const IDLE_LOCK_TIMEOUT = '3s';

export interface ChainState {
  head: Link;
  /** The last entry that retention has removed. */
  expired: Link;
  /** The highest sequence number in use. It is the head's, unless rows were added outside Periscope. */
  lastSeq: number;
  unchainedSeq?: number;
  lastVerification?: AuditVerification;
}

interface ChainRow {
  head_seq: number | string;
  head_hash: string;
  expired_seq: number | string;
  expired_hash: string;
  unchained_seq: number | string | null;
  last_verification: string | null;
  last_seq: number | string | null;
}

const COLUMNS = `*, (select max(seq) from ${AUDIT_TABLE}) as last_seq`;

export async function readChain(knex: Knex): Promise<ChainState> {
  return stateOf(await knex(CHAIN_TABLE).first<ChainRow>(knex.raw(COLUMNS)));
}

/** Runs a transaction during which no replica appends. */
export function withChainLocked<T>(
  knex: Knex,
  work: (transaction: Knex.Transaction, chain: ChainState) => Promise<T>,
): Promise<T> {
  return knex.transaction(async transaction => {
    if (isSqlite(knex)) {
      return work(transaction, await readChain(transaction));
    }
    const { rows } = await transaction.raw<{ rows: ChainRow[] }>(
      `select ${COLUMNS}, set_config('idle_in_transaction_session_timeout', '${IDLE_LOCK_TIMEOUT}', true)
       from ${CHAIN_TABLE} for update`,
    );
    return work(transaction, stateOf(rows[0]));
  });
}

export async function moveHead(knex: Knex, head: Link): Promise<void> {
  await knex(CHAIN_TABLE).update({ head_seq: head.seq, head_hash: head.hash });
}

function stateOf(row: ChainRow | undefined): ChainState {
  if (!row) {
    throw new Error(`The one row of the table ${CHAIN_TABLE} is gone`);
  }
  const head = { seq: Number(row.head_seq), hash: row.head_hash };
  return {
    head,
    expired: { seq: Number(row.expired_seq), hash: row.expired_hash },
    lastSeq: Math.max(head.seq, Number(row.last_seq)),
    unchainedSeq: Number(row.unchained_seq) || undefined,
    lastVerification: JSON.parse(row.last_verification ?? 'null') ?? undefined,
  };
}
