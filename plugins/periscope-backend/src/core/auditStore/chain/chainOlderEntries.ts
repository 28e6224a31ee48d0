import { LoggerService } from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { AUDIT_TABLE, CHAIN_TABLE } from '../auditEntries';
import { insertTerms } from './appendEntries';
import { ChainKeys } from './ChainKeys';
import { moveHead, readChain, withChainLocked } from './chainState';
import { readEntries, termsDue } from './readEntries';

/** Only the database says which entries predate the chain. They could be forged, so they are hashed without the key. */
const NO_KEYS = new ChainKeys({});

/**
 * Adds the entries that predate the chain's migration to the chain. It is resumable, and safe to run on several
 * replicas at once.
 */
export async function chainOlderEntries(
  knex: Knex,
  logger: LoggerService,
): Promise<void> {
  const { unchainedSeq } = await readChain(knex);
  if (!unchainedSeq) {
    return;
  }
  logger.warn(
    `Chaining the audit history's first ${unchainedSeq} entries, which have no hash. This happens once, on an upgrade. ` +
      'At any other time, it means that the history has been rewritten.',
  );
  while (await chainSome(knex)) {
    // One transaction a batch.
  }
}

function chainSome(knex: Knex): Promise<boolean> {
  return withChainLocked(knex, async (transaction, chain) => {
    let { head } = chain;
    const entries = await readEntries(
      transaction,
      head.seq,
      chain.unchainedSeq ?? 0,
    );
    if (entries.length === 0) {
      await transaction(CHAIN_TABLE).update({ unchained_seq: null });
      return false;
    }
    for (const entry of entries) {
      head = NO_KEYS.link(head, Number(entry.seq), entry);
      await transaction(AUDIT_TABLE)
        .where({ seq: head.seq })
        .update({ hash: head.hash });
    }
    await insertTerms(transaction, await termsDue(transaction, entries));
    await moveHead(transaction, head);
    return true;
  });
}
