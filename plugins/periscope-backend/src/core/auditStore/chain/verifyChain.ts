import { AuditVerification } from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { ChainKeys, formatLink } from './ChainKeys';
import { readChain } from './chainState';
import { ChainWalk, VerifyOptions } from './ChainWalk';

/** Walks the whole history, a batch at a time, up to its first fault. */
export async function verifyChain(
  knex: Knex,
  keys: ChainKeys,
  options: VerifyOptions = {},
): Promise<AuditVerification> {
  const time = new Date().toISOString();
  const chain = await readChain(knex);
  const walk = new ChainWalk(knex, keys, chain, options);
  const firstBroken = await walk.findBreak();
  if (firstBroken && (await readChain(knex)).expired.seq > chain.expired.seq) {
    // Retention removed entries during the walk, so the walk starts again.
    return verifyChain(knex, keys, options);
  }
  const { checked } = walk;
  const head = formatLink(chain.head);
  return { intact: !firstBroken, checked, firstBroken, head, time };
}
