import { InputError } from '@backstage/errors';
import {
  PeriscopePermission,
  REASON_HEADER,
} from '@periscope/plugin-periscope-common';
import { Attempt, intentOf } from '../../auditStore/Attempt';
import { AuditWriter } from '../../auditStore/AuditWriter';
import { Caller } from '../../identity/Callers';
import { ClusterSession } from '../ClusterSession';

/**
 * Gives a write, a shell or a reveal its reason: the user's, or else that of the grant that they act under. If the
 * cluster requires one and there is none, that is recorded and thrown.
 */
export async function demandReason<T extends Attempt>(
  writer: AuditWriter,
  { session, caller }: { session: ClusterSession; caller: Caller },
  attempt: T,
  permissions: PeriscopePermission[],
): Promise<T> {
  const takesReason = permissions.some(
    one =>
      one === 'exec' ||
      one === 'reveal' ||
      (one === 'write' && !attempt.dryRun),
  );
  const note = takesReason
    ? (caller.reason ?? session.access.grantReason?.())
    : undefined;
  if (takesReason && lacksReason(session, caller)) {
    await writer.note(intentOf(caller, session, attempt), {
      outcome: 'denied',
      reason: 'No reason was given',
    });
    throw new InputError(
      `${session.cluster.name} requires a reason for every change, shell and reveal. Give one with --reason to the periscope command, ` +
        `as in periscope run --reason "why" -- kubectl …; or in an API call, as reason or in the header ${REASON_HEADER}.`,
    );
  }
  return note ? { ...attempt, details: { ...attempt.details, note } } : attempt;
}

export function lacksReason(
  { cluster, access }: ClusterSession,
  caller: Caller,
): boolean {
  return (
    cluster.authorization.requireReason && !caller.reason && !access.grantReason
  );
}
