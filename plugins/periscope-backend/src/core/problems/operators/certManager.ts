import type { JsonMap } from '@periscope/plugin-periscope-common';
import { healthByConventions } from './conventions';
import { conditionIn, isBehind, reworded, verdict } from './status';
import type { KindRule, ResourceHealth } from './types';

const ADVICE =
  'Check the issuer, and the newest CertificateRequest of this Certificate.';

function certificate(object: JsonMap): ResourceHealth {
  const { status } = object;
  const ready = conditionIn(status, 'Ready', true);
  const notReady = conditionIn(status, 'Ready', false);
  const failed = conditionIn(status, 'Issuing', false);
  const issuing = conditionIn(status, 'Issuing', true);
  if (notReady?.reason === 'Expired') {
    return verdict('failing', notReady, {
      phrase: 'has expired',
      advice: ADVICE,
    });
  }
  if (failed && !isBehind(object, failed.observedGeneration)) {
    return verdict(ready ? 'degraded' : 'failing', failed, {
      phrase: ready ? 'could not be renewed' : 'could not be issued',
      advice: ADVICE,
    });
  }
  // A missing issuer or an unsolved challenge leaves a Certificate in this state for good.
  if (issuing && !ready) {
    return verdict('failing', issuing, {
      phrase: 'has not been issued',
      advice: ADVICE,
      mayBeStarting: true,
    });
  }
  return reworded(healthByConventions(object), 'is not ready', ADVICE);
}

function request(object: JsonMap): ResourceHealth {
  const denied = conditionIn(object.status, 'Denied', true);
  if (denied) return verdict('failing', denied, { phrase: 'was denied' });
  return reworded(healthByConventions(object), 'could not be signed');
}

const apiGroup = 'cert-manager.io';

export const certManager: KindRule[] = [
  { apiGroup, kinds: ['Certificate'], health: certificate },
  { apiGroup, kinds: ['CertificateRequest'], health: request },
  {
    apiGroup,
    kinds: ['Issuer', 'ClusterIssuer'],
    health: object =>
      reworded(healthByConventions(object), 'cannot issue certificates'),
  },
];
