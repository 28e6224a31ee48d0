import {
  type JsonMap,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import {
  conditionIn,
  isBehind,
  NOT_OBSERVED,
  phaseOf,
  verdict,
} from './status';
import type { KindRule, ResourceHealth } from './types';

function rollout(object: JsonMap): ResourceHealth {
  if (isBehind(object)) return NOT_OBSERVED;
  const status = mapAt(object, 'status');
  const invalid = conditionIn(status, 'InvalidSpec', true);
  if (invalid)
    return verdict('failing', invalid, { phrase: 'has an invalid spec' });

  const phase = phaseOf(object);
  const stopped = conditionIn(status, 'Progressing', false);
  const available = conditionIn(status, 'Available', true);
  // The stable version keeps serving when an update fails.
  const state = available ? 'degraded' : 'failing';
  if (status.abort === true || stopped?.reason === 'RolloutAborted') {
    return verdict(state, stopped ?? phase, {
      phrase: 'has aborted its update',
      advice:
        'Deploy a fixed version or the stable one, or retry the update with kubectl argo rollouts retry rollout.',
    });
  }
  if (
    phase.reason === 'Degraded' ||
    stopped?.reason === 'ProgressDeadlineExceeded'
  ) {
    return verdict(state, stopped ?? phase, {
      phrase: 'has stopped making progress',
    });
  }
  if (
    phase.reason === 'Paused' ||
    mapAt(object, 'spec').paused === true ||
    mapsAt(status, 'pauseConditions').length > 0
  ) {
    return verdict('idle', phase);
  }
  if (phase.reason === 'Healthy') return verdict('healthy', phase);
  if (phase.reason === 'Progressing') return verdict('progressing', phase);

  // Versions before 1.0 write no phase.
  const progressing = conditionIn(status, 'Progressing', true);
  if (!progressing) return verdict('unknown', phase);
  const done = available && progressing.reason === 'NewReplicaSetAvailable';
  return verdict(done ? 'healthy' : 'progressing', progressing);
}

function analysis(object: JsonMap): ResourceHealth {
  const phase = phaseOf(object);
  const metric = mapsAt(object, 'status', 'metricResults').find(
    result => result.phase === phase.reason,
  );
  const evidence = {
    ...phase,
    message: phase.message ?? textAt(metric, 'message'),
  };
  switch (phase.reason) {
    case 'Failed':
      return verdict('failing', evidence, { phrase: 'has failed' });
    case 'Error':
      return verdict('failing', evidence, {
        phrase: 'could not take its measurements',
      });
    case 'Inconclusive':
      return verdict('degraded', evidence, {
        phrase: 'was inconclusive',
        advice:
          'Review the measurements, and then promote or abort the Rollout.',
      });
    case 'Successful':
      return verdict('idle', evidence);
    case 'Pending':
    case 'Running':
      return verdict('progressing', evidence);
    default:
      return verdict('unknown', evidence);
  }
}

export const argoRollouts: KindRule[] = [
  { apiGroup: 'argoproj.io', kinds: ['Rollout'], health: rollout },
  {
    apiGroup: 'argoproj.io',
    kinds: ['AnalysisRun', 'Experiment'],
    health: analysis,
  },
];
