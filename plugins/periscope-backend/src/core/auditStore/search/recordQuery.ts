import { Knex } from 'knex';
import { AUDIT_TABLE, PENDING_FOR_MS, TERMS_TABLE } from '../auditEntries';
import { AuditFilter } from './AuditFilter';
import { IS_OF_GRANT, Lead, placesUnder } from './leadsOf';
import { REVEALS_DETAIL } from './searchTerms';
import { whereTouches } from './whereTouches';
import { AuditReader, whereVisible } from './whereVisible';

const NAME = 'coalesce(outcome.name, intent.name)';
const OUTCOME = `coalesce(outcome.outcome, case when intent.time_ms > ? then 'pending' else 'unknown' end)`;
const IS_REVEAL = `(intent.verb = ? or intent.details like '%${REVEALS_DETAIL}%')`;
/** A shell is not among them: what it does is not known. */
const READ_VERBS = [
  'get',
  'head',
  'list',
  'watch',
  'logs',
  'reveal',
  'view',
  'replay',
  'export',
  'verify',
  'access',
];
export const RECORD_COLUMNS = `intent.*, ${NAME} as final_name, outcome.status_code as final_status_code,
  outcome.reason as final_reason, outcome.details as final_details`;

/**
 * The matching records under one lead, newest first. With a `window`, it looks at no more than that many, by the lead's
 * own index. Otherwise the database may pick a better one.
 */
export function recordQuery(
  knex: Knex,
  {
    columns,
    filter,
    reader,
  }: { columns: string; filter: AuditFilter; reader: AuditReader },
  {
    lead,
    range,
    window,
  }: { lead: Lead; range: [number, number]; window?: number },
): Knex.QueryBuilder {
  const pendingSince = Date.now() - PENDING_FOR_MS;
  const isLed = window || lead.term;
  const order = isLed ? 'place.seq' : 'intent.seq';
  const query: Knex.QueryBuilder = isLed
    ? knex
        .from(
          (window
            ? placesUnder(knex, lead, range).limit(window)
            : knex(TERMS_TABLE).select('seq').where({ term: lead.term })
          ).as('place'),
        )
        // In SQLite, a cross join fixes which table leads, and "not indexed" leaves only the primary key.
        .joinRaw(
          `cross join ${AUDIT_TABLE} as intent ${window ? 'not indexed' : ''}`,
        )
        .whereRaw('intent.seq = place.seq')
    : knex({ intent: AUDIT_TABLE });
  if (lead.where) {
    query.whereRaw(lead.where[0], [lead.where[1]]);
  }
  query
    .joinRaw(
      `left join ${AUDIT_TABLE} as outcome on outcome.record_id = intent.record_id and outcome.phase = 'outcome'
         and outcome.seq > intent.seq`,
    )
    .select(knex.raw(`${columns}, ${OUTCOME} as final_outcome`, [pendingSince]))
    // Written so that the index by time, which is in another order, does not apply.
    .whereRaw(`intent.phase not in ('outcome', 'expiry')`)
    .whereBetween(order, range)
    .orderBy(order, 'desc');

  const conditions: Array<[string | number | undefined, string]> = [
    [filter.actor, 'intent.actor = ?'],
    [filter.verb, filter.verb === 'reveal' ? IS_REVEAL : 'intent.verb = ?'],
    [filter.cluster, 'intent.cluster = ?'],
    [filter.namespace, 'intent.namespace = ?'],
    [filter.name, `${NAME} = ?`],
    [filter.requestId, 'intent.request_id = ?'],
    [filter.grant, IS_OF_GRANT],
    [filter.from, 'intent.time_ms >= ?'],
    [filter.to, 'intent.time_ms <= ?'],
  ];
  for (const [value, condition] of conditions) {
    if (value !== undefined) {
      query.whereRaw(condition, [value]);
    }
  }
  if (filter.outcome) {
    // PostgreSQL expects a bare comparison to match almost nothing, and would sort every candidate for one page.
    query.whereRaw(`coalesce(${OUTCOME} = ?, false)`, [
      pendingSince,
      filter.outcome,
    ]);
  }
  if (filter.names) {
    query.whereRaw(
      `${NAME} in (${filter.names.map(() => '?').join()})`,
      filter.names,
    );
  }
  if (filter.changesOnly) {
    query
      .where('intent.dry_run', false)
      .whereNotIn('intent.verb', READ_VERBS)
      .whereRaw(
        `not (intent.verb = 'proxy' and coalesce(intent.details, '') like '%"method":"GET"%')`,
      );
  }
  if (filter.service) {
    whereTouches(query, filter.service);
  }
  whereVisible(query, reader);
  return query;
}
