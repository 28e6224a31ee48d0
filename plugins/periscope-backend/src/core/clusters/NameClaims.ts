import { LoggerService } from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { hash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { withDeadline } from '../util/withDeadline';
import { Candidate } from './admitCluster';

const TABLE = 'cluster_names';
const DATABASE_DEADLINE_MS = 2000;
const ROWS_AT_ONCE = 200;

interface Claim {
  name: string;
  entity_ref: string;
  address: string;
}

type Claims = Map<string, Claim>;

function claimOf({ name, entityRef, endpoint }: Candidate): Claim {
  return {
    name: name.toLowerCase(),
    entity_ref: entityRef,
    address: hash('sha256', `${endpoint.server} ${endpoint.ca}`),
  };
}

/**
 * Which entity had each name first. A later duplicate must neither take a cluster's place, which would send changes to
 * another cluster, nor put it out of use. The database keeps the answer the same on every replica and after a restart.
 */
export class NameClaims {
  #holders: Claims = new Map();

  constructor(
    private readonly knex: Knex,
    private readonly logger: LoggerService,
  ) {}

  /** A test of whether a candidate has been admitted before, as it is now. It reads the database once at most. */
  incumbency(): (candidate: Candidate) => Promise<boolean> {
    let reading: Promise<Claims | undefined> | undefined;
    return async candidate => {
      reading ??= this.#read();
      const claim = claimOf(candidate);
      return isDeepStrictEqual(
        ((await reading) ?? this.#holders).get(claim.name),
        claim,
      );
    };
  }

  /** Keeps one candidate of each name. Entities registered together under one name are all rejected. */
  async settle(
    candidates: Candidate[],
    reject: (entityRef: string, why: string) => void,
  ): Promise<Candidate[]> {
    const byName = Map.groupBy(candidates, ({ name }) => name.toLowerCase());
    const stored =
      byName.size < candidates.length ? await this.#read() : undefined;
    const kept = new Map<string, Candidate>();
    for (const [name, sameName] of byName) {
      const holder = (stored?.get(name) ?? this.#holders.get(name))?.entity_ref;
      const first =
        sameName.length === 1
          ? sameName[0]
          : sameName.find(({ entityRef }) => entityRef === holder);
      const refs = sameName.map(({ entityRef }) => entityRef);
      const remedy = first
        ? `${first.entityRef} had it first. Rename this one.`
        : 'Rename all but one.';
      refs
        .filter(ref => ref !== first?.entityRef)
        .forEach(ref =>
          reject(ref, `${refs.join(' and ')} have the same name. ${remedy}`),
        );
      if (first) {
        kept.set(name, first);
      }
    }
    await this.#write(
      new Map([...kept].map(([name, candidate]) => [name, claimOf(candidate)])),
    );
    return [...kept.values()];
  }

  async #read(): Promise<Claims | undefined> {
    const rows = await this.#try(this.knex(TABLE).select<Claim[]>());
    return rows && new Map(rows.map(row => [row.name, { ...row }]));
  }

  async #write(holders: Claims): Promise<void> {
    const changed = [...holders.values()].filter(
      claim => !isDeepStrictEqual(this.#holders.get(claim.name), claim),
    );
    const gone = [...this.#holders.keys()].filter(name => !holders.has(name));
    this.#holders = holders;
    const store = async (): Promise<void> => {
      while (changed.length > 0) {
        const rows = changed.splice(0, ROWS_AT_ONCE);
        await this.knex(TABLE).insert(rows).onConflict('name').merge();
      }
      while (gone.length > 0) {
        await this.knex(TABLE)
          .whereIn('name', gone.splice(0, ROWS_AT_ONCE))
          .delete();
      }
    };
    await this.#try(store());
  }

  /** Reading a cluster needs no database, so this replica's memory is used while the database is down. */
  #try<T>(work: Promise<T>): Promise<T | undefined> {
    return withDeadline(work, DATABASE_DEADLINE_MS).catch(error => {
      this.logger.warn(
        `Cannot keep the names of clusters in the database: ${error}`,
      );
      return undefined;
    });
  }
}
