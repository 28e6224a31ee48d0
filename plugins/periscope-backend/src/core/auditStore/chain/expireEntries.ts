import { AuditVerification } from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { randomUUID } from 'node:crypto';
import { yieldToOthers } from '../../util/yieldToOthers';
import {
  AUDIT_TABLE,
  CHAIN_TABLE,
  StoredEntry,
  TERMS_TABLE,
} from '../auditEntries';
import { appendEntries } from './appendEntries';
import { ChainKeys, formatLink, Link } from './ChainKeys';
import { readChain, withChainLocked } from './chainState';

const DELETED_AT_ONCE = 1000;

/** The entry that retention appends before it removes anything, so that no other deletion can pass for retention. */
export interface Expiry {
  /** The last entry to be removed. */
  through: string;
  /** Set if the removed entries include a fault. Otherwise back-dating an entry would make retention erase the evidence. */
  brokenAt?: number;
}

/**
 * Removes the entries from before `cutoffMs`, from the start of the chain only, and returns the last one removed. Their
 * times are taken as they were verified, since the rows could change before a second read.
 */
export async function expireEntries(
  knex: Knex,
  keys: ChainKeys,
  cutoffMs: number,
  verify: (
    onVerified: (entry: StoredEntry) => void,
  ) => Promise<AuditVerification>,
): Promise<Link | undefined> {
  let lastOld: Link | undefined;
  let hasMetKept = false;
  const { head, firstBroken } = await verify(({ seq, hash, time_ms }) => {
    hasMetKept ||= Number(time_ms) >= cutoffMs;
    lastOld = hasMetKept ? lastOld : { seq: Number(seq), hash: hash ?? '' };
  });
  const fault =
    firstBroken?.fault === 'expired-broken' ? undefined : firstBroken;
  // A fault among the old entries must not stop retention for ever.
  const through =
    fault && !hasMetKept
      ? await lastToExpire(knex, cutoffMs, parseInt(head, 10))
      : lastOld;
  if (through) {
    const goesToo = fault && (!hasMetKept || fault.seq <= through.seq);
    await announce(knex, keys, through, goesToo ? fault.seq : undefined);
  }
  // This also removes the entries that an interrupted run left behind.
  const { expired } = await readChain(knex);
  await deleteThrough(knex, TERMS_TABLE, expired.seq);
  await deleteThrough(knex, AUDIT_TABLE, expired.seq);
  return through;
}

async function lastToExpire(
  knex: Knex,
  cutoffMs: number,
  headSeq: number,
): Promise<Link | undefined> {
  const { expired } = await readChain(knex);
  const unexpired = (): Knex.QueryBuilder =>
    knex(AUDIT_TABLE)
      .first('seq', 'hash')
      .where('seq', '>', expired.seq)
      .where('seq', '<=', headSeq);
  const firstKept: Link | undefined = await unexpired()
    .where('time_ms', '>=', cutoffMs)
    .orderBy('seq');
  const last: { seq: number | string; hash: string | null } | undefined =
    await unexpired()
      .where('seq', '<', firstKept?.seq ?? headSeq + 1)
      .orderBy('seq', 'desc');
  return last && { seq: Number(last.seq), hash: last.hash ?? '' };
}

function announce(
  knex: Knex,
  keys: ChainKeys,
  through: Link,
  brokenAt: number | undefined,
): Promise<void> {
  const expiry: Expiry = { through: formatLink(through), brokenAt };
  const entry = {
    phase: 'expiry' as const,
    record_id: randomUUID(),
    time_ms: Date.now(),
    details: JSON.stringify(expiry),
  };
  return withChainLocked(knex, async (transaction, chain) => {
    if (chain.expired.seq < through.seq) {
      await appendEntries(transaction, chain, keys, [{ entry, terms: [] }]);
      await transaction(CHAIN_TABLE).update({
        expired_seq: through.seq,
        expired_hash: through.hash,
      });
    }
  });
}

async function deleteThrough(
  knex: Knex,
  table: string,
  lastSeq: number,
): Promise<void> {
  for (;;) {
    const oldest = await knex(table).min({ seq: 'seq' }).first();
    const from = Number(oldest?.seq ?? Infinity);
    if (from > lastSeq) {
      return;
    }
    await knex(table)
      .where('seq', '<=', Math.min(lastSeq, from + DELETED_AT_ONCE))
      .delete();
    await yieldToOthers();
  }
}
