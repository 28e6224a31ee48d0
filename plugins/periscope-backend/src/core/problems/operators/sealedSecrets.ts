import type { JsonMap } from '@periscope/plugin-periscope-common';
import { healthByConventions } from './conventions';
import type { KindRule, ResourceHealth } from './types';

function sealedSecret(object: JsonMap): ResourceHealth {
  const health = healthByConventions(object);
  if (health.state !== 'failing') return health;
  // The controller gives no reason, and sets Synced only after it has tried.
  return {
    ...health,
    phrase: 'could not be unsealed',
    mayBeStarting: false,
    advice: health.message?.includes('no key could decrypt')
      ? "Seal the Secret again with this cluster's certificate, for this name and namespace."
      : undefined,
  };
}

export const sealedSecrets: KindRule[] = [
  { apiGroup: 'bitnami.com', kinds: ['SealedSecret'], health: sealedSecret },
];
