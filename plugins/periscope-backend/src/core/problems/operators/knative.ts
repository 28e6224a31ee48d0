import type { JsonMap } from '@periscope/plugin-periscope-common';
import {
  conditionIn,
  conditionsIn,
  isBehind,
  NOT_OBSERVED,
  verdict,
} from './status';
import type { KindRule, ResourceHealth } from './types';

/**
 * Ready sums up the other conditions. It is Unknown while Knative works, false
 * only after a failure, and stays true at zero replicas.
 */
function byReady(phrase: string) {
  return (object: JsonMap): ResourceHealth => {
    if (isBehind(object)) return NOT_OBSERVED;
    const ready = conditionsIn(object.status).find(c => c.type === 'Ready');
    if (!ready) return { state: 'unknown' };
    if (ready.status !== false)
      return verdict(ready.status ? 'healthy' : 'progressing', ready);
    const revision = conditionIn(object.status, 'ConfigurationsReady', false);
    if (!revision) return verdict('failing', ready, { phrase });
    // The route keeps sending traffic to the last Revision that was ready.
    const serves = conditionIn(object.status, 'RoutesReady', true);
    return verdict(serves ? 'degraded' : 'failing', revision, {
      phrase: 'could not start its latest Revision',
    });
  };
}

export const knative: KindRule[] = [
  {
    apiGroup: 'serving.knative.dev',
    kinds: ['Service', 'Configuration', 'Route', 'DomainMapping'],
    health: byReady('is not ready'),
  },
  {
    apiGroup: 'serving.knative.dev',
    kinds: ['Revision'],
    health: byReady('could not start'),
  },
];
