import type { JsonMap } from '@periscope/plugin-periscope-common';
import { healthByConventions } from './conventions';
import { conditionIn, reworded, verdict } from './status';
import type { KindRule, ResourceHealth } from './types';

/** Active is not read: it is false whenever no trigger has work. */
function scaler(object: JsonMap): ResourceHealth {
  const health = healthByConventions(object);
  const fallback = conditionIn(object.status, 'Fallback', true);
  if (fallback && health.state !== 'idle') {
    return verdict('degraded', fallback, {
      phrase: 'is using its fallback replica count',
      advice:
        'Check that KEDA can reach, and authenticate to, the source of each trigger.',
    });
  }
  return reworded(
    health,
    'cannot scale its target',
    'Check the scale target, and the settings and credentials of each trigger.',
  );
}

export const keda: KindRule[] = [
  { apiGroup: 'keda.sh', kinds: ['ScaledObject', 'ScaledJob'], health: scaler },
];
