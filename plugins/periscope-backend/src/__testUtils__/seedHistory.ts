import { Knex } from 'knex';
import { randomUUID } from 'node:crypto';
import { Intent, Outcome } from '../core/auditStore/Attempt';
import { appendEntries } from '../core/auditStore/chain/appendEntries';
import { ChainKeys } from '../core/auditStore/chain/ChainKeys';
import { withChainLocked } from '../core/auditStore/chain/chainState';
import { intentColumns, outcomeColumns } from '../core/auditStore/encodeEntry';
import { searchTerms } from '../core/auditStore/search/searchTerms';

export interface Seed extends Partial<Intent> {
  timeMs?: number;
  /** Null leaves the record without one, as a crash does. */
  result?: Outcome | null;
}

/** Appends records as the plugin does, but for any time, and with no call behind them. */
export async function seedHistory(
  knex: Knex,
  seeds: Seed[],
  key?: string,
): Promise<void> {
  await withChainLocked(knex, (transaction, chain) =>
    appendEntries(
      transaction,
      chain,
      new ChainKeys({ key }),
      seeds.flatMap(({ timeMs = Date.now(), result, ...seed }) => {
        const id = randomUUID();
        const time = { time_ms: timeMs };
        const intent = {
          ...intentColumns(id, {
            requestId: randomUUID(),
            actor: 'user:default/writer',
            groups: ['group:default/engineering'],
            mode: 'tier',
            tier: 'write',
            cluster: 'test',
            verb: 'patch',
            namespace: 'shop',
            dryRun: false,
            ...seed,
          }),
          ...time,
        };
        const outcome =
          result === null
            ? undefined
            : {
                ...outcomeColumns(id, result ?? { outcome: 'success' }),
                ...time,
              };
        return [
          {
            entry: { phase: 'intent' as const, ...intent },
            terms: searchTerms(intent, outcome),
          },
          ...(outcome
            ? [{ entry: { phase: 'outcome' as const, ...outcome }, terms: [] }]
            : []),
        ];
      }),
    ),
  );
}
