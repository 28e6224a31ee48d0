import {
  type JsonMap,
  mapAt,
  mapsAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { healthByConventions } from './conventions';
import {
  conditionIn,
  isBehind,
  NOT_OBSERVED,
  reworded,
  verdict,
} from './status';
import type { KindRule, ResourceHealth } from './types';

/** Warning conditions are not read: they are mostly notices of deprecated fields. */
function reconciled(object: JsonMap): ResourceHealth {
  const paused = conditionIn(object.status, 'ReconciliationPaused', true);
  if (paused) return verdict('idle', paused);
  if (isBehind(object)) return NOT_OBSERVED;
  const notReady = conditionIn(object.status, 'NotReady', true);
  if (notReady?.reason === 'Creating') return verdict('progressing', notReady);
  if (notReady) return verdict('failing', notReady, { phrase: 'is not ready' });
  return reworded(healthByConventions(object), 'is not ready');
}

function connector(object: JsonMap): ResourceHealth {
  const health = reconciled(object);
  if (health.state === 'idle' || health === NOT_OBSERVED) return health;
  const status = mapAt(object, 'status', 'connectorStatus');
  const own = mapAt(status, 'connector');
  const tasks = mapsAt(status, 'tasks');
  const failed = [own, ...tasks].find(part => part.state === 'FAILED');
  if (!failed) {
    const resting = own.state === 'PAUSED' || own.state === 'STOPPED';
    return resting && health.state === 'healthy'
      ? verdict('idle', { reason: textAt(own, 'state') })
      : health;
  }
  const works = failed !== own && tasks.some(task => task.state === 'RUNNING');
  return verdict(
    works ? 'degraded' : 'failing',
    // The rest of the trace is a Java stack.
    { reason: 'FAILED', message: textAt(failed, 'trace')?.split('\n', 1)[0] },
    {
      phrase: failed === own ? 'has failed' : 'has a failed task',
      advice:
        'Fix the cause, and then restart it with the strimzi.io/restart or strimzi.io/restart-task annotation.',
    },
  );
}

const apiGroup = 'kafka.strimzi.io';

export const strimzi: KindRule[] = [
  {
    apiGroup,
    kinds: [
      'Kafka',
      'KafkaTopic',
      'KafkaUser',
      'KafkaConnect',
      'KafkaBridge',
      'KafkaMirrorMaker2',
    ],
    health: reconciled,
  },
  { apiGroup, kinds: ['KafkaConnector'], health: connector },
];
