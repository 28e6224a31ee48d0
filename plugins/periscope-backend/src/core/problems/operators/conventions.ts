import {
  type JsonMap,
  mapAt,
  mapsAt,
} from '@periscope/plugin-periscope-common';
import { healthByPhase } from './phases';
import {
  type Condition,
  conditionsIn,
  isBehind,
  isProblem,
  NOT_OBSERVED,
  verdict,
} from './status';
import type { ResourceHealth } from './types';
import { stateNamedBy, wordsOf } from './words';

/** Conditions that should be true, with the phrase for when they are not. Earlier ones say more about the whole. */
const POSITIVE = new Map([
  ['Ready', 'is not ready'],
  ['Available', 'is not available'],
  ['Healthy', 'is not healthy'],
  ['Succeeded', 'did not succeed'],
  ['Synced', 'could not be synced'],
  ['Reconciled', 'could not be reconciled'],
  ['Accepted', 'was not accepted'],
  ['Admitted', 'was not admitted'],
  ['Programmed', 'is not programmed'],
  ['ResolvedRefs', 'refers to something that it cannot use'],
  ['Established', 'is not established'],
  ['Installed', 'is not installed'],
  ['Deployed', 'is not deployed'],
  ['Valid', 'is not valid'],
]);

/** Matches the words of a condition's type that should be false, such as `ReconcileError`. */
const NEGATIVE =
  /\b(stalled|failed|failure|failing|errors?|errored)$|^(error|failed|invalid|not ready)\b/;

/** Gateway API allows a policy this many ancestors. */
const MAX_ANCESTORS = 16;

/** Judges any custom resource by the conventions that operators share. */
export function healthByConventions(object: JsonMap): ResourceHealth {
  const status = mapAt(object, 'status');
  // A Gateway API policy has its conditions once for each object that it affects.
  const ancestors = mapsAt(status, 'ancestors').slice(0, MAX_ANCESTORS);
  const conditions = [status, ...ancestors].flatMap(conditionsIn);
  // An operator that is suspended does not update the status, so this comes first.
  if (isSuspended(object, conditions))
    return { state: 'idle', reason: 'Suspended' };
  if (isOutdated(object, conditions)) return NOT_OBSERVED;

  const byConditions = healthByConditions(
    conditions.filter(c => !isBehind(object, c.observedGeneration ?? 0)),
  );
  const byPhase = healthByPhase(status);
  if (byConditions.state === 'unknown') return byPhase;
  if (isProblem(byConditions) || !isProblem(byPhase) || byPhase.mayBeStarting)
    return byConditions;
  return byConditions.state === 'healthy'
    ? { ...byPhase, state: 'degraded' }
    : byPhase;
}

function isSuspended(object: JsonMap, conditions: Condition[]): boolean {
  const spec = mapAt(object, 'spec');
  return (
    ['suspend', 'suspended', 'paused', 'pause'].some(
      key => spec[key] === true,
    ) ||
    conditions.some(
      c => c.status && (c.type === 'Paused' || c.type === 'Suspended'),
    )
  );
}

/**
 * A condition's own generation outweighs that of the status, which Flux and
 * others advance only when a reconciliation succeeds.
 */
function isOutdated(object: JsonMap, conditions: Condition[]): boolean {
  const dated = conditions.filter(c => c.observedGeneration);
  const ready = dated.filter(c => c.type === 'Ready');
  if (dated.length === 0) return isBehind(object);
  return (ready.length > 0 ? ready : dated).every(c =>
    isBehind(object, c.observedGeneration),
  );
}

function healthByConditions(conditions: Condition[]): ResourceHealth {
  const positive = [...POSITIVE.keys()].flatMap(type =>
    conditions.filter(c => c.type === type),
  );
  const works =
    positive[0]?.status === true &&
    ['Ready', 'Available', 'Healthy'].includes(positive[0].type);
  const found = [
    ...positive.map(judgePositive),
    ...conditions.flatMap(judgeOther),
    ...(works ? [] : conditions.flatMap(judgeStep)),
  ];
  const first = (state: ResourceHealth['state']) =>
    found.find(health => health.state === state);

  const failure =
    found.find(health => health.state === 'failing' && !health.mayBeStarting) ??
    first('failing');
  if (failure) return works ? { ...failure, state: 'degraded' } : failure;
  return (
    first('degraded') ??
    first('progressing') ??
    first('idle') ??
    first('healthy') ?? { state: 'unknown' }
  );
}

/** Judges a condition that should be true. */
function judgePositive(condition: Condition): ResourceHealth {
  if (condition.status) return verdict('healthy', condition);
  const named = stateNamedBy(condition.reason);
  if (named === 'progressing' || named === 'idle')
    return verdict(named, condition);
  if (
    condition.severity === 'Info' ||
    (condition.status === undefined && named !== 'failing')
  ) {
    return verdict('progressing', condition);
  }
  return verdict('failing', condition, {
    phrase: POSITIVE.get(condition.type),
    mayBeStarting: named !== 'failing' || condition.status === undefined,
  });
}

function judgeOther(condition: Condition): ResourceHealth[] {
  const { type, status, reason } = condition;
  const words = wordsOf(type);
  if (
    type === 'Progressing' &&
    status === false &&
    stateNamedBy(reason) === 'failing'
  ) {
    return [
      verdict('failing', condition, { phrase: 'has stopped making progress' }),
    ];
  }
  if (!status || words.startsWith('no ')) return [];
  if (type === 'Reconciling') return [verdict('progressing', condition)];
  if (type === 'Complete' || type === 'Completed')
    return [verdict('idle', condition)];
  if (/\bdegraded$/.test(words))
    return [verdict('degraded', condition, { phrase: 'is degraded' })];
  if (!NEGATIVE.test(words)) return [];
  return [
    verdict(
      'failing',
      { ...condition, reason: reason || type },
      {
        phrase: type === 'Stalled' ? 'has stalled' : 'reports a failure',
        mayBeStarting: type === 'NotReady',
      },
    ),
  ];
}

/** Judges a condition of the operator's own, such as `ResourcesApplied`, whose reason says that a step failed. */
function judgeStep(condition: Condition): ResourceHealth[] {
  const { type, status, reason } = condition;
  // A type that itself names a fault is good when it is false, whatever its reason.
  const namesFault = ['failing', 'degraded'].includes(stateNamedBy(type));
  return status === false &&
    !namesFault &&
    !POSITIVE.has(type) &&
    stateNamedBy(reason) === 'failing'
    ? [verdict('failing', condition, { phrase: 'reports a failure' })]
    : [];
}
