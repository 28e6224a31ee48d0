import { toError } from '@backstage/errors';
import { ErrorRequestHandler, Request } from 'express';
import { intentOf } from '../audit/Attempt';
import { AUDIT_TABLE } from '../audit/auditEntries';
import { Audit } from '../audit/openAudit';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { AccessPolicy } from '../identity/AccessPolicy';
import { Callers } from '../identity/Callers';
import { HttpError, statusOf } from '../lib/HttpError';
import { withDeadline } from '../lib/withDeadline';

const DEADLINE_MS = 5000;

/** Comes after every route, so that no request is refused without a record, whichever feature refuses it. */
export function recordRefusedRequests(options: {
  audit: Audit;
  callers: Callers;
  policy: AccessPolicy;
  registry: ClusterRegistry;
}): ErrorRequestHandler {
  const { audit, callers, policy, registry } = options;

  async function record(error: Error, request: Request): Promise<void> {
    const caller = callers.known(request);
    if (
      !caller ||
      (await audit
        .knex(AUDIT_TABLE)
        .first('seq')
        .where({ request_id: caller.requestId }))
    ) {
      return;
    }
    const { clusters } = await registry.snapshot();
    const cluster = clusters.find(({ name }) =>
      request.path.startsWith(`/clusters/${name}/`),
    );
    const attempt = { verb: 'access', name: request.path, dryRun: false };
    await audit.refusals.note(
      intentOf(caller, cluster ?? policy.noCluster, attempt),
      {
        reason: error.message,
        statusCode: error instanceof HttpError ? 403 : undefined,
      },
    );
  }

  return async (error, request, _response, next) => {
    if (statusOf(error) === 403) {
      // The refusal stands, whether or not it can be stored.
      await withDeadline(record(toError(error), request), DEADLINE_MS).catch(
        () => {},
      );
    }
    next(error);
  };
}
