import { type JsonMap, textAt } from '@periscope/plugin-periscope-common';
import { type Evidence, isProblem, truthOf, verdict } from './status';
import type { ResourceHealth } from './types';
import { namesAbsence, stateNamedBy } from './words';

const MAX_FIELDS = 100;
const PHASE_FIELDS = ['phase', 'state', 'status', 'health'];
const ERROR_FIELDS = ['failureMessage', 'errorMessage', 'error'];

/** Matches a field such as `clusterStatus`, unless it is about the past or about a wish. */
const PART_FIELD =
  /^(?!last|previous|desired|target).{1,60}(Phase|State|Status)$/;

function judgePhase(evidence: Evidence): ResourceHealth {
  const state = stateNamedBy(evidence.reason);
  if (state === 'failing')
    return verdict(state, evidence, { phrase: 'reports a failure' });
  if (state === 'degraded')
    return verdict(state, evidence, { phrase: 'is degraded' });
  if (state === 'unknown' && namesAbsence(evidence.reason)) {
    return verdict('failing', evidence, {
      phrase: 'is not ready',
      mayBeStarting: true,
    });
  }
  return verdict(state, evidence);
}

/** Judges a status by its plain fields: phases, flags and error messages. */
export function healthByPhase(status: JsonMap): ResourceHealth {
  const firstText = (keys: string[]) =>
    keys.map(key => textAt(status, key)).find(Boolean);
  const error = firstText(ERROR_FIELDS);
  const message = error ?? firstText(['message', 'reason']);
  const judge = (field: string) =>
    judgePhase({ reason: textAt(status, field), message });

  const phases = PHASE_FIELDS.map(judge);
  const stated =
    phases.find(isProblem) ?? phases.find(health => health.state !== 'unknown');
  if (stated) return stated;

  // One part can show that the whole is broken, but not that it is healthy.
  const part = Object.keys(status)
    .slice(0, MAX_FIELDS)
    .filter(field => PART_FIELD.test(field))
    .map(judge)
    .find(health => isProblem(health) && !health.mayBeStarting);
  if (part) return part;

  const flag = truthOf(status.ready) ?? truthOf(status.healthy);
  if (flag) return { state: 'healthy' };
  if (error || flag === false) {
    // Operators often leave an old error in place, so conditions outweigh this.
    return verdict(
      'failing',
      { message },
      {
        phrase: error ? 'reports a failure' : 'is not ready',
        mayBeStarting: true,
      },
    );
  }
  return phases[0];
}
