import {
  LabelRequirement,
  parseLabelSelector,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';

export interface AuditedService {
  entityRef: string;
  scope: ServiceScope;
}

const LABEL_COLUMNS = [
  'intent.labels',
  'outcome.labels_before',
  'outcome.labels',
];

/**
 * Narrows a query to the records that touched a service's objects. The match is on the labels that the object had
 * before or after the call, so it does not matter which route or client made it.
 */
export function whereTouches(
  query: Knex.QueryBuilder,
  { entityRef, scope }: AuditedService,
): void {
  const { clusters, namespaces } = scope;
  if (clusters) {
    query.whereIn('intent.cluster', clusters);
  }
  if (namespaces) {
    query.where(where =>
      where
        .whereIn('intent.namespace', namespaces)
        .orWhereIn('outcome.namespace', namespaces)
        .orWhereNull('intent.namespace'),
    );
  }

  const requirements = parseLabelSelector(scope.labelSelector);
  query.where(any => {
    for (const column of LABEL_COLUMNS) {
      any.orWhere(labels => whereSelected(labels, column, requirements));
    }
    // Calls that name no object reach whatever a namespace holds.
    any.orWhere({ 'intent.verb': 'reveal', 'intent.name': null });
    any.orWhere(sweep =>
      sweep
        .where('intent.verb', 'deletecollection')
        .whereNotNull('intent.namespace'),
    );
    // The client's hint is trusted for pods, which may belong to a service through their owner and have no label of
    // their own.
    any.orWhere({ 'intent.entity_hint': entityRef, 'intent.resource': 'pods' });
    // The hint is also trusted where the cluster could not be asked for the labels.
    any.orWhere({
      'intent.entity_hint': entityRef,
      ...Object.fromEntries(LABEL_COLUMNS.map(column => [column, null])),
    });
    if (namespaces) {
      any.orWhere({ 'intent.resource': 'namespaces', 'intent.verb': 'delete' });
    }
  });
}

function whereSelected(
  query: Knex.QueryBuilder,
  column: string,
  requirements: LabelRequirement[],
): void {
  for (const { key, values, negated } of requirements) {
    const needles = values?.map(value => `,${key}=${value},`) ?? [`,${key}=`];
    // LIKE ignores letter case in SQLite, and the two databases name their search functions differently.
    const contains = needles.map(() => `replace(??, ?, '') <> ??`).join(' or ');
    query.whereRaw(
      `${negated ? 'not ' : ''}(${contains})`,
      needles.flatMap(needle => [column, needle, column]),
    );
  }
}
