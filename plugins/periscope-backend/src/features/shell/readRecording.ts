import { NotAllowedError, NotFoundError } from '@backstage/errors';
import {
  ShellDetails,
  ShellRecording,
} from '@periscope/plugin-periscope-common';
import { hash } from 'node:crypto';
import { intentOf, Outcome } from '../../core/auditStore/Attempt';
import { AUDIT_TABLE, IntentColumns } from '../../core/auditStore/auditEntries';
import { Audit } from '../../core/auditStore/openAudit';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { AccessPolicy, reaches } from '../../core/identity/AccessPolicy';
import { Caller } from '../../core/identity/Callers';
import { keptSinceMs, readOutput } from './recordedOutput';

interface Services {
  audit: Audit;
  policy: AccessPolicy;
  registry: ClusterRegistry;
}

/** Reads a recording, after recording the read. Its owner and hash come from the audit history, where they are chained. */
export async function readRecording(
  { audit, policy, registry }: Services,
  caller: Caller,
  id: string,
): Promise<ShellRecording> {
  const records: IntentColumns[] = await audit
    .knex(AUDIT_TABLE)
    .where({ request_id: id, phase: 'intent' })
    .whereIn('verb', ['exec', 'attach', 'exec-closed', 'attach-closed'])
    .orderBy('seq');
  const [opening, ...closings] = records;
  // The shell's records may stay up to a day longer, and would make an expired recording look altered.
  const keptSince = keptSinceMs(audit.settings);
  if (
    !opening ||
    detailsOf(opening).recording !== id ||
    Number(opening.time_ms) < keptSince
  ) {
    throw noRecording();
  }

  const { clusters } = await registry.snapshot();
  const cluster = clusters.find(({ name }) => name === opening.cluster);
  const intent = intentOf(
    caller,
    cluster ?? { ...policy.noCluster, name: opening.cluster },
    {
      verb: 'replay',
      apiGroup: '',
      resource: 'pods',
      subresource: opening.subresource ?? undefined,
      kind: 'Pod',
      namespace: opening.namespace ?? undefined,
      name: opening.name ?? undefined,
      labels: Object.fromEntries(
        (opening.labels ?? '')
          .split(',')
          .filter(Boolean)
          .map(pair => pair.split('=')),
      ),
      details: { recording: id },
      dryRun: false,
    },
  );
  if (!(await mayRead(policy, caller, opening))) {
    await audit.writer.note(intent, {
      outcome: 'denied',
      reason: 'Neither its author nor an audit admin',
    });
    throw new NotAllowedError(
      `Only the user who opened a shell, and the audit admins of ${opening.cluster}, may replay it.`,
    );
  }

  const record = await audit.writer.begin(intent);
  let outcome: Outcome = {
    outcome: 'failure',
    reason: 'The recording could not be read',
  };
  try {
    const cast = await readOutput(audit.knex, id);
    const hashes = closings.flatMap(
      closing => detailsOf(closing).recordingHash ?? [],
    );
    if (!cast && hashes.length === 0) {
      throw noRecording();
    }
    outcome = { outcome: 'success' };
    if (hashes.length === 0) {
      return { cast, integrity: 'open' };
    }
    return {
      cast,
      integrity: hashes.includes(hash('sha256', cast)) ? 'intact' : 'altered',
      isCut: closings.some(closing => detailsOf(closing).recordingCut),
      isUnfinished: !closings.some(closing =>
        ['exited', 'failed'].includes(detailsOf(closing).ended ?? ''),
      ),
    };
  } finally {
    await record.finish(outcome);
  }
}

async function mayRead(
  policy: AccessPolicy,
  { user }: Caller,
  { actor, cluster }: IntentColumns,
): Promise<boolean> {
  const { reach } = await policy.auditAccess(user);
  if (reaches(reach, cluster)) {
    return true;
  }
  if (actor !== user.ref) {
    return false;
  }
  // As for their own records, an author must still have access somewhere.
  await policy.clustersFor(user, 'audit');
  return true;
}

function detailsOf({ details }: IntentColumns): ShellDetails {
  return JSON.parse(details ?? '{}');
}

function noRecording(): NotFoundError {
  return new NotFoundError(
    'There is no such recording. The shell was not recorded, did not open, or is older than the history is kept for.',
  );
}
