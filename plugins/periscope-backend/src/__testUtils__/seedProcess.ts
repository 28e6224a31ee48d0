import createKnex from 'knex';
import { isSqlite } from '../core/database/openDatabase';
import { Seed, seedHistory } from './seedHistory';

// Fills a database for the benchmark. Its arguments: Knex's configuration as JSON, the time of record 0, and the
// numbers of the first record and of the one after the last.

const BATCH_SIZE = 20_000;
const GAP_MS = 5000;
/** What is rare is among the oldest records, so a search that reads the whole history takes longer as that grows. */
const RARE_RECORDS = 100;

function sample(index: number, startMs: number): Seed {
  const timeMs = startMs + index * GAP_MS;
  const isRare = index < RARE_RECORDS;
  const service = isRare ? 'checkout' : `service-${index % 997}`;
  const labels = {
    'backstage.io/kubernetes-id': service,
    'app.kubernetes.io/name': service,
    'app.kubernetes.io/managed-by': 'Helm',
  };
  const usual = index % 20 === 0 ? 'denied' : 'success';
  return {
    timeMs,
    actor: `user:default/${isRare ? 'rare' : `user-${index % 199}`}`,
    cluster: isRare ? 'staging' : ['prod', 'east', 'west'][index % 3],
    namespace: isRare ? 'shop' : `team-${index % 211}`,
    verb: isRare ? 'rollback' : ['patch', 'create', 'logs', 'apply'][index % 4],
    apiGroup: 'apps',
    resource: 'deployments',
    kind: 'Deployment',
    name: `${service}-web`,
    sourceAddress: '192.0.2.1',
    labels,
    result: { outcome: isRare ? 'failure' : usual, statusCode: 200, labels },
  };
}

async function main([config, ...numbers]: string[]): Promise<void> {
  const [startMs, first, end] = numbers.map(Number);
  const knex = createKnex({ ...JSON.parse(config), useNullAsDefault: true });
  if (isSqlite(knex)) {
    await knex.raw('pragma cache_size = -2000000');
    await knex.raw('pragma synchronous = off');
  }
  for (let from = first; from < end;) {
    const length = Math.min(BATCH_SIZE, end - from);
    const start = from;
    try {
      await seedHistory(
        knex,
        Array.from({ length }, (_, index) => sample(start + index, startMs)),
      );
      from += length;
    } catch (error) {
      // The backend's scheduler writes to the same file now and then.
      if (!String(error).endsWith('database is locked')) {
        throw error;
      }
    }
  }
  // As the database would have by the time that it held so many.
  await knex.raw('analyze');
  if (isSqlite(knex)) {
    await knex.raw('pragma wal_checkpoint(truncate)');
  }
  await knex.destroy();
}

main(process.argv.slice(2)).catch(error => {
  process.stderr.write(`${String(error).slice(-500)}\n`);
  process.exit(1);
});
