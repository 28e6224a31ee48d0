import { type JsonMap, mapAt } from '@periscope/plugin-periscope-common';
import { conditionsIn, phaseOf, verdict } from './status';
import type { KindRule, ResourceHealth } from './types';

function canary(object: JsonMap): ResourceHealth {
  const { reason } = phaseOf(object);
  const evidence = {
    ...conditionsIn(object.status).find(c => c.type === 'Promoted'),
    reason,
  };
  if (mapAt(object, 'spec').suspend === true) return verdict('idle', evidence);
  switch (reason) {
    case 'Failed':
      // Flagger has sent all traffic back to the primary, which still serves.
      return verdict('degraded', evidence, {
        phrase: 'failed its analysis and was rolled back',
        advice:
          "Find the failed check in the Canary's events, and then deploy a fixed version.",
      });
    case 'Initialized':
    case 'Succeeded':
      return verdict('healthy', evidence);
    case 'Waiting':
    case 'WaitingPromotion':
    case 'Terminated':
      return verdict('idle', evidence);
    case 'Initializing':
    case 'Progressing':
    case 'Promoting':
    case 'Finalising':
    case 'Terminating':
      return verdict('progressing', evidence);
    default:
      return verdict('unknown', evidence);
  }
}

export const flagger: KindRule[] = [
  { apiGroup: 'flagger.app', kinds: ['Canary'], health: canary },
];
