import {
  type JsonMap,
  mapAt,
  mapsAt,
} from '@periscope/plugin-periscope-common';
import { conditionIn, isBehind, NOT_OBSERVED, verdict } from './status';
import type { KindRule, ResourceHealth } from './types';

const MAX_ROUTERS = 64;

function route(object: JsonMap): ResourceHealth {
  const routers = mapsAt(object, 'status', 'ingress').slice(0, MAX_ROUTERS);
  const admitted = routers
    .map(router => conditionIn(router, 'Admitted', true))
    .find(Boolean);
  const rejected = routers
    .map(router => conditionIn(router, 'Admitted', false))
    .find(Boolean);
  if (!rejected) return verdict(admitted ? 'healthy' : 'unknown', admitted);
  return verdict(admitted ? 'degraded' : 'failing', rejected, {
    phrase: 'was rejected by a router',
    advice:
      rejected.reason === 'HostAlreadyClaimed'
        ? 'Use another host, or delete the older Route that has this one.'
        : undefined,
  });
}

function deploymentConfig(object: JsonMap): ResourceHealth {
  const { status } = object;
  const spec = mapAt(object, 'spec');
  if (spec.replicas === 0) return { state: 'idle', reason: 'ScaledToZero' };
  if (isBehind(object)) return NOT_OBSERVED;
  const available = conditionIn(status, 'Available', true);
  const state = available ? 'degraded' : 'failing';
  const rejected = conditionIn(status, 'ReplicaFailure', true);
  if (rejected)
    return verdict(state, rejected, { phrase: 'cannot create its pods' });
  const stopped = conditionIn(status, 'Progressing', false);
  if (stopped) {
    return verdict(state, stopped, {
      phrase: 'could not roll out its latest version',
      advice:
        "Read the deployer pod's log, and then retry with oc rollout retry.",
    });
  }
  if (spec.paused === true) return { state: 'idle', reason: 'Paused' };
  const progressing = conditionIn(status, 'Progressing', true);
  const down = conditionIn(status, 'Available', false);
  if (progressing?.reason !== 'NewReplicationControllerAvailable') {
    return verdict(
      progressing || down || available ? 'progressing' : 'unknown',
      progressing ?? down,
    );
  }
  if (down)
    return verdict('failing', down, {
      phrase: 'has too few available pods',
      mayBeStarting: true,
    });
  return verdict(available ? 'healthy' : 'progressing', progressing);
}

export const openShift: KindRule[] = [
  { apiGroup: 'route.openshift.io', kinds: ['Route'], health: route },
  {
    apiGroup: 'apps.openshift.io',
    kinds: ['DeploymentConfig'],
    health: deploymentConfig,
  },
];
