import {
  type Json,
  type JsonMap,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import type { ResourceHealth } from './types';

/** What an operator said, and when. */
export type Evidence = Pick<ResourceHealth, 'reason' | 'message' | 'since'>;

export interface Condition extends Evidence {
  type: string;
  /** Undefined stands for `Unknown`. */
  status: boolean | undefined;
  severity?: string;
  observedGeneration?: number;
}

const MAX_CONDITIONS = 100;

/** The verdict on a status that describes an earlier spec. */
export const NOT_OBSERVED: ResourceHealth = {
  state: 'progressing',
  reason: 'GenerationNotObserved',
};

/** Reads a whole number, which some operators write as a string. */
export function countOf(value: Json | undefined): number | undefined {
  if (typeof value === 'number' || typeof value === 'bigint')
    return Number(value);
  return typeof value === 'string' && /^-?\d{1,15}$/.test(value)
    ? Number(value)
    : undefined;
}

/** Reads a Boolean, or the `True` or `False` of a condition. */
export function truthOf(value: Json | undefined): boolean | undefined {
  if (typeof value === 'boolean') return value;
  if (value === 'True' || value === 'true') return true;
  return value === 'False' || value === 'false' ? false : undefined;
}

/** Reads the conditions of a status, or of a part of one. The last of each type counts. */
export function conditionsIn(holder: Json | undefined): Condition[] {
  const byType = new Map<string, Condition>();
  for (const item of mapsAt(holder, 'conditions').slice(-MAX_CONDITIONS)) {
    const type = textAt(item, 'type');
    if (!type) continue;
    byType.set(type, {
      type,
      status: truthOf(item.status),
      reason: textAt(item, 'reason'),
      message: textAt(item, 'message'),
      since: textAt(item, 'lastTransitionTime'),
      severity: textAt(item, 'severity'),
      observedGeneration: countOf(item.observedGeneration),
    });
  }
  return [...byType.values()];
}

/** Finds the condition with this type and status. */
export function conditionIn(
  holder: Json | undefined,
  type: string,
  status: boolean,
): Condition | undefined {
  return conditionsIn(holder).find(
    condition => condition.type === type && condition.status === status,
  );
}

/** Returns whether an observed generation is older than the object's. Zero is Go's unset value. */
export function isBehind(
  object: JsonMap,
  observed = countOf(mapAt(object, 'status').observedGeneration),
): boolean {
  const generation = countOf(mapAt(object, 'metadata').generation);
  return !!observed && generation !== undefined && observed < generation;
}

export function annotationOf(
  object: JsonMap,
  name: string,
): string | undefined {
  return textAt(object, 'metadata', 'annotations', name);
}

/** Reads `status.phase` and the message beside it. */
export function phaseOf(object: JsonMap): Evidence {
  return {
    reason: textAt(object, 'status', 'phase'),
    message: textAt(object, 'status', 'message'),
  };
}

export function verdict(
  state: ResourceHealth['state'],
  evidence: Evidence = {},
  details: Pick<ResourceHealth, 'phrase' | 'advice' | 'mayBeStarting'> = {},
): ResourceHealth {
  const { reason, message, since } = evidence;
  return { state, reason, message, since, ...details };
}

export function isProblem({ state }: ResourceHealth): boolean {
  return state === 'failing' || state === 'degraded';
}

/** Puts a failure that the conventions found into an operator's terms. */
export function reworded(
  health: ResourceHealth,
  phrase: string,
  advice?: string,
): ResourceHealth {
  return health.state === 'failing' ? { ...health, phrase, advice } : health;
}
