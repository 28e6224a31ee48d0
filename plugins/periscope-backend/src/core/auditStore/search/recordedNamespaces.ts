import { Knex } from 'knex';
import { AUDIT_TABLE } from '../auditEntries';

/** The namespaces of a cluster that have records. It steps from one to the next in the index, whatever lies between. */
export async function recordedNamespaces(
  knex: Knex,
  cluster: string,
  limit: number,
): Promise<string[]> {
  const next = (after: string): string =>
    `(select min(namespace) from ${AUDIT_TABLE} where cluster = :cluster and namespace > ${after})`;
  const rows: Array<{ found: string }> = await knex
    .withRecursive(
      'steps',
      ['found'],
      knex.raw(
        `select ${next(`''`)} union all select ${next('steps.found')} from steps where found is not null`,
        { cluster },
      ),
    )
    .from('steps')
    .select('found')
    .whereNotNull('found')
    .limit(limit);
  return rows.map(({ found }) => found);
}
