import { Knex } from 'knex';
import { AUDIT_TABLE, TERMS_TABLE } from '../auditEntries';
import { AuditFilter } from './AuditFilter';
import {
  nameTerm,
  outcomeTerms,
  REVEAL_TERM,
  serviceTerms,
} from './searchTerms';
import { AuditReader } from './whereVisible';

/** Must match the index's expression exactly, or the database would not use the index. */
export const IS_OF_GRANT = `substr(intent.details, 1, 10) = '{"grant":"' and substr(intent.details, 11, 36) = ?`;

/** An index that leads to records in the order of the chain. With neither key, it is the chain itself. */
export interface Lead {
  term?: string;
  where?: [condition: string, value: string];
}

/** The leads for the filter that is likely to be the most selective. Every matching record is under one of them. */
export function leadsOf(filter: AuditFilter, reader: AuditReader): Lead[] {
  const { requestId, grant, name, service, outcome, verb } = filter;
  const names = name === undefined ? filter.names : [name];
  const by = (column: string, value: string | undefined): Lead[] | undefined =>
    value === undefined
      ? undefined
      : [{ where: [`intent.${column} = ?`, value] }];
  if (grant !== undefined && requestId === undefined) {
    return [{ where: [IS_OF_GRANT, grant] }];
  }
  const isRare = outcome === 'pending' || outcome === 'unknown';
  const terms =
    names === undefined
      ? (!isRare && service && serviceTerms(service)) ||
        (outcome && outcomeTerms(outcome))
      : names.map(nameTerm);
  const readsOnlyOwn =
    'only' in reader.reach &&
    reader.reach.only.length === 0 &&
    reader.namespaces.size === 0;
  return (
    by('request_id', requestId) ??
    terms?.map(term => ({ term })) ??
    by('actor', readsOnlyOwn ? reader.actor : filter.actor) ??
    by('namespace', filter.namespace) ??
    by('verb', verb)?.concat(verb === 'reveal' ? { term: REVEAL_TERM } : []) ??
    by('cluster', filter.cluster) ?? [{}]
  );
}

/** The sequence numbers under a lead within a range of the chain, newest first. Only the index is read. */
export function placesUnder(
  knex: Knex,
  { term, where }: Lead,
  range: [number, number],
): Knex.QueryBuilder {
  const query = term
    ? knex(TERMS_TABLE).where({ term })
    : knex({ intent: AUDIT_TABLE });
  if (where) {
    query.whereRaw(where[0], [where[1]]);
  }
  return query.select('seq').whereBetween('seq', range).orderBy('seq', 'desc');
}
