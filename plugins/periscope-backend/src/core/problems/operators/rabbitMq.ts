import { type JsonMap, mapAt } from '@periscope/plugin-periscope-common';
import {
  conditionIn,
  conditionsIn,
  isBehind,
  NOT_OBSERVED,
  verdict,
} from './status';
import type { KindRule, ResourceHealth } from './types';
import { stateNamedBy } from './words';

/** NoWarnings is not read: it only reports settings that are not recommended. */
function cluster(object: JsonMap): ResourceHealth {
  const { status } = object;
  if (mapAt(object, 'spec').replicas === 0)
    return { state: 'idle', reason: 'ScaledToZero' };
  const available = conditionIn(status, 'ClusterAvailable', true);
  // The observed generation advances only on success, so a failure is read first.
  const failed = conditionIn(status, 'ReconcileSuccess', false);
  if (failed && stateNamedBy(failed.reason) !== 'progressing') {
    return verdict(available ? 'degraded' : 'failing', failed, {
      phrase: 'could not be reconciled',
    });
  }
  if (isBehind(object)) return NOT_OBSERVED;
  const down = conditionIn(status, 'ClusterAvailable', false);
  if (down)
    return verdict('failing', down, {
      phrase: 'has no node that is ready',
      mayBeStarting: true,
    });
  const partial = conditionIn(status, 'AllReplicasReady', false);
  if (partial)
    return verdict('degraded', partial, {
      phrase: 'has nodes that are not ready',
      mayBeStarting: true,
    });
  if (available && conditionIn(status, 'AllReplicasReady', true))
    return verdict('healthy', available);
  return { state: conditionsIn(status).length > 0 ? 'progressing' : 'unknown' };
}

export const rabbitMq: KindRule[] = [
  { apiGroup: 'rabbitmq.com', kinds: ['RabbitmqCluster'], health: cluster },
];
