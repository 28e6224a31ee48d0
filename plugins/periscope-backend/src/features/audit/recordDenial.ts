import { toError } from '@periscope/plugin-periscope-common';
import { intentOf } from '../../core/auditStore/Attempt';
import { AUDIT_TABLE } from '../../core/auditStore/auditEntries';
import { Audit } from '../../core/auditStore/openAudit';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { FailedRequest } from '../../core/identity/UserActions';
import { HttpError, statusOf } from '../../core/util/HttpError';
import { withDeadline } from '../../core/util/withDeadline';

const DEADLINE_MS = 5000;

export interface DenialServices {
  audit: Audit;
  policy: AccessPolicy;
  registry: ClusterRegistry;
}

/** Records a failure that is a denial, unless its request already has a record. */
export async function recordDenial(
  services: DenialServices,
  failed: FailedRequest,
): Promise<void> {
  if (statusOf(failed.error) === 403) {
    // The denial stands, whether or not it can be stored.
    await withDeadline(record(services, failed), DEADLINE_MS).catch(() => {});
  }
}

async function record(
  { audit, policy, registry }: DenialServices,
  { caller, error, name, cluster: clusterName }: FailedRequest,
): Promise<void> {
  if (
    await audit
      .knex(AUDIT_TABLE)
      .first('seq')
      .where({ request_id: caller.requestId })
  ) {
    return;
  }
  const { clusters } = await registry.snapshot();
  const cluster = clusters.find(known => known.name === clusterName);
  const attempt = { verb: 'access', name, dryRun: false };
  await audit.deniedReads.note(
    intentOf(caller, cluster ?? policy.noCluster, attempt),
    {
      reason: toError(error).message,
      statusCode: error instanceof HttpError ? 403 : undefined,
    },
  );
}
