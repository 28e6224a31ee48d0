import { Knex } from 'knex';
import { AuditReach } from '../../identity/AccessPolicy';

export interface AuditReader {
  actor: string;
  reach: AuditReach;
  /** By cluster, the namespaces in which other users' records may be read too. */
  namespaces: Map<string, string[] | 'all'>;
}

export function whereVisible(
  query: Knex.QueryBuilder,
  { actor, reach, namespaces }: AuditReader,
): void {
  if ('except' in reach && reach.except.length === 0) {
    return;
  }
  query.where(visible => {
    visible.where('intent.actor', actor);
    if ('except' in reach) {
      visible.orWhereNotIn('intent.cluster', reach.except);
    } else if (reach.only.length > 0) {
      visible.orWhereIn('intent.cluster', reach.only);
    }
    for (const [cluster, allowed] of namespaces) {
      visible.orWhere(place => {
        place.where('intent.cluster', cluster);
        if (allowed === 'all') {
          place.whereNotNull('intent.namespace');
        } else {
          place.whereIn('intent.namespace', allowed);
        }
      });
    }
  });
}
