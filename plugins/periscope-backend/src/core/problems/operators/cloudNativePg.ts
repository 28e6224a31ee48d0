import {
  type JsonMap,
  mapAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { annotationOf, conditionIn, countOf, phaseOf, verdict } from './status';
import type { KindRule, ResourceHealth } from './types';

/** A Cluster's phases are sentences. These words mark the ones that it does not leave by itself. */
const BLOCKED = /unrecoverable|unable to|cannot|invalid|error/i;

function cluster(object: JsonMap): ResourceHealth {
  if (annotationOf(object, 'cnpg.io/hibernation') === 'on')
    return { state: 'idle', reason: 'Hibernated' };
  const status = mapAt(object, 'status');
  const { reason } = phaseOf(object);
  if (!reason) return { state: 'unknown' };
  const notReady = conditionIn(status, 'Ready', false);
  const phase = {
    reason,
    message: textAt(status, 'phaseReason'),
    since: notReady?.since,
  };
  if (BLOCKED.test(reason))
    return verdict('failing', phase, { phrase: 'cannot be reconciled' });
  if (reason === 'Failing over')
    return verdict('degraded', phase, {
      phrase: 'is failing over to a new primary',
    });
  if (reason === 'Waiting for user action') {
    return verdict('degraded', phase, {
      phrase: 'is waiting for a supervised update',
      advice:
        'Finish the update with a switchover, or with a restart of the primary.',
    });
  }
  if (reason === 'Waiting for the instances to become active') {
    return verdict(
      countOf(status.readyInstances) ? 'degraded' : 'failing',
      phase,
      {
        phrase: 'has instances that are not ready',
        mayBeStarting: true,
      },
    );
  }
  if (reason !== 'Cluster in healthy state')
    return verdict('progressing', phase);

  const archiving = conditionIn(status, 'ContinuousArchiving', false);
  if (archiving) {
    return verdict('degraded', archiving, {
      phrase: 'cannot archive its write-ahead log',
      advice:
        'Check the object store and its credentials before the log fills the volume.',
    });
  }
  // This condition is also false while a backup runs.
  const lastBackup = conditionIn(status, 'LastBackupSucceeded', false);
  return lastBackup?.reason === 'LastBackupFailed'
    ? verdict('degraded', lastBackup, { phrase: 'failed its last backup' })
    : verdict('healthy', phase);
}

function backup(object: JsonMap): ResourceHealth {
  const { reason } = phaseOf(object);
  const phase = { reason, message: textAt(object, 'status', 'error') };
  if (!reason) return { state: 'unknown' };
  if (/fail|invalid/i.test(reason))
    return verdict('failing', phase, { phrase: 'has failed' });
  return verdict(reason === 'completed' ? 'idle' : 'progressing', phase);
}

export const cloudNativePg: KindRule[] = [
  { apiGroup: 'postgresql.cnpg.io', kinds: ['Cluster'], health: cluster },
  { apiGroup: 'postgresql.cnpg.io', kinds: ['Backup'], health: backup },
];
