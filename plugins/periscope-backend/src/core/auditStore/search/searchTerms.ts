import {
  AuditOutcome,
  parseLabelSelector,
} from '@periscope/plugin-periscope-common';
import { IntentColumns, OutcomeColumns } from '../auditEntries';
import { AuditedService } from './whereTouches';

/*
 * Terms index what no single column holds: the outcome's fields, and each label. They only narrow the search, and the
 * entries decide what matches. Stored terms are verified against this file, so a new one needs a migration.
 */

/** A record has this term until its outcome is stored. */
export const OPEN_TERM = 'open';

/**
 * Marks a record that reveals a Secret under another verb. No record from before this term has that detail, so it needs
 * no migration.
 */
export const REVEAL_TERM = 'reveal';
export const REVEALS_DETAIL = '"reveals":true';

export function searchTerms(
  intent: IntentColumns,
  outcome?: OutcomeColumns,
): string[] {
  const labels = [intent.labels, outcome?.labels_before, outcome?.labels]
    .flatMap(encoded => encoded?.split(',') ?? [])
    .filter(Boolean);
  const terms = [
    ...labels.map(label => `label:${label}`),
    intent.name && nameTerm(intent.name),
    outcome?.name && nameTerm(outcome.name),
    intent.entity_hint && `hint:${intent.entity_hint}`,
    ...(isSweep(intent) ? ['sweep', `sweep:${intent.namespace ?? ''}`] : []),
    intent.details?.includes(REVEALS_DETAIL) && REVEAL_TERM,
    !outcome && OPEN_TERM,
    outcome && outcome.outcome !== 'success' && `outcome:${outcome.outcome}`,
  ];
  return [...new Set(terms)].filter((term): term is string => Boolean(term));
}

export function nameTerm(name: string): string {
  return `name:${name}`;
}

/**
 * A record with this outcome has one of these terms. Successes need none: most records are successes, so a scan finds
 * them quickly.
 */
export function outcomeTerms(outcome: AuditOutcome): string[] | undefined {
  return {
    success: undefined,
    failure: ['outcome:failure'],
    denied: ['outcome:denied'],
    pending: [OPEN_TERM],
    unknown: [OPEN_TERM, 'outcome:unknown'],
  }[outcome];
}

/** A record of this service has one of these terms, unless the service's selector requires no label value. */
export function serviceTerms({
  entityRef,
  scope,
}: AuditedService): string[] | undefined {
  const required = parseLabelSelector(scope.labelSelector).find(
    ({ values, negated }) => values && !negated,
  );
  return (
    required?.values && [
      ...required.values.map(value => `label:${required.key}=${value}`),
      `hint:${entityRef}`,
      ...(scope.namespaces
        ? ['', ...scope.namespaces].map(namespace => `sweep:${namespace}`)
        : ['sweep']),
    ]
  );
}

/** Whether the call names no object, and so may have reached the objects of any service. */
function isSweep({ verb, name, resource }: IntentColumns): boolean {
  return (
    (verb === 'reveal' && name === null) ||
    verb === 'deletecollection' ||
    (verb === 'delete' && resource === 'namespaces')
  );
}
