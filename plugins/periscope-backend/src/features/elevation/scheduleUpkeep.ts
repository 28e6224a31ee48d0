import { SchedulerService } from '@backstage/backend-plugin-api';
import { ConflictError } from '@backstage/errors';
import { GrantState } from '@periscope/plugin-periscope-common';
import { randomUUID } from 'node:crypto';
import { Intent } from '../../core/auditStore/Attempt';
import { RecordSearch } from '../../core/auditStore/search/RecordSearch';
import { rulesCovering } from '../../core/grantStore/rules';
import { StoredGrant } from '../../core/grantStore/StoredGrant';
import { ElevationServices } from './ElevationServices';
import { stepAttempt, StepRecord } from './StepRecord';

const GRANTS_PER_RUN = 200;
const DAY_MS = 24 * 60 * 60 * 1000;
const REMOVALS_PER_RUN = 10_000;

const STEP_INTO: Partial<Record<GrantState, string>> = {
  lapsed: 'lapse',
  expired: 'expire',
  voided: 'void',
};

/**
 * Records the grants that have expired or that app-config has voided, on one replica at a time. Access ends without
 * waiting for this.
 */
export async function scheduleUpkeep(
  services: ElevationServices,
  scheduler: SchedulerService,
): Promise<void> {
  const { audit, grants } = services;
  const isOn = grants.settings.rules.length > 0;
  await scheduler.scheduleTask({
    id: 'borrow-endings',
    // With no rule left, there may still be grants from when there was one.
    frequency: isOn ? { seconds: 5 } : { hours: 1 },
    initialDelay: isOn ? undefined : { minutes: 1 },
    timeout: { minutes: 2 },
    fn: signal => recordEndings(services, signal),
  });
  const { retentionDays } = audit.settings;
  if (retentionDays !== null) {
    await scheduler.scheduleTask({
      id: 'borrow-retention',
      frequency: { cron: '47 * * * *' },
      timeout: { minutes: 10 },
      fn: () =>
        grants.store.removeEndedBefore(
          Date.now() - retentionDays * DAY_MS,
          REMOVALS_PER_RUN,
        ),
    });
  }
}

async function recordEndings(
  services: ElevationServices,
  signal: AbortSignal,
): Promise<void> {
  const { settings, store } = services.grants;
  for (const grant of await store.open()) {
    if (rulesCovering(settings.rules, grant).length === 0) {
      await store.makeVoid(
        grant.id,
        'No rule in app-config covers it any more',
      );
    }
  }
  for (const grant of await store.overdue(GRANTS_PER_RUN)) {
    if (!signal.aborted) {
      await recordEnding(services, grant);
    }
  }
}

async function recordEnding(
  { audit, grants, notifier }: ElevationServices,
  grant: StoredGrant,
): Promise<void> {
  const { state, requester } = grant;
  const step = STEP_INTO[state];
  if (!step) {
    return;
  }
  const intent: Intent = {
    ...stepAttempt(step, grant, {
      note: state === 'voided' ? grant.note : undefined,
      expiresAt:
        state === 'expired' ? new Date(grant.endsMs).toISOString() : undefined,
    }),
    requestId: randomUUID(),
    // No user acts here. The record is in the requester's name, so that they may read it.
    actor: requester,
    groups: grant.requesterGroups,
    mode: 'tier',
    tier: grant.ownTier,
    cluster: grant.cluster,
    grant: grant.id,
  };

  // A replica may have stopped between storing the record and closing the grant.
  const search = await RecordSearch.begin(
    audit.knex,
    { actor: requester, reach: { only: [] }, namespaces: new Map() },
    { grant: grant.id, verb: intent.verb },
  );
  const [last] = await search.records(1);
  if (last && !['failure', 'denied'].includes(last.record.outcome)) {
    await grants.store.close(grant);
  } else {
    await new StepRecord(audit, intent).around(
      () => grants.store.close(grant),
      {
        reason: 'It was decided or ended at the last moment',
        error: new ConflictError(`The grant ${grant.id} changed as it ended`),
      },
    );
  }
  notifier.changed(grant);
}
