import { ConflictError, NotFoundError, toError } from '@backstage/errors';
import { RestartRequest } from '@periscope/plugin-periscope-common';
import { Gateway, resourcePath } from '../gateway';
import { Caller } from '../identity/Callers';
import { statusOf } from '../lib/HttpError';

const PAUSE_CHECK_DEADLINE_MS = 3000;

/** Does what `kubectl rollout restart` does: an ordinary patch, which takes no field from anyone else. */
export async function restartWorkload(
  gateway: Gateway,
  caller: Caller,
  cluster: string,
  request: RestartRequest,
): Promise<void> {
  const { entityRef: entityHint, ...object } = request;
  let path: string;
  try {
    path = await findRestartable(gateway, caller, cluster, request);
  } catch (error) {
    await gateway.recordUnsent(
      caller,
      cluster,
      {
        ...object,
        apiGroup: 'apps',
        verb: 'restart',
        entityHint,
        dryRun: false,
      },
      {
        outcome: statusOf(error) === 403 ? 'denied' : 'failure',
        reason: toError(error).message,
      },
    );
    throw error;
  }

  const annotations = {
    'kubectl.kubernetes.io/restartedAt': new Date().toISOString(),
  };
  await gateway.json(caller, cluster, {
    method: 'PATCH',
    path,
    contentType: 'application/strategic-merge-patch+json',
    body: Buffer.from(
      JSON.stringify({ spec: { template: { metadata: { annotations } } } }),
    ),
    action: 'restart',
    entityHint,
  });
}

/** The workload's path, unless a restart would do nothing. */
async function findRestartable(
  gateway: Gateway,
  caller: Caller,
  cluster: string,
  { kind, namespace, name }: RestartRequest,
): Promise<string> {
  const served = await gateway.findResource(caller, cluster, {
    apiGroup: 'apps',
    kind,
  });
  if (!served) {
    throw new NotFoundError(`${cluster} does not serve the kind ${kind}.`);
  }
  const path = resourcePath({ ...served, namespace, name });

  // If this read fails, the patch finds out why.
  const current = await gateway
    .json<{ spec?: { paused?: boolean } }>(caller, cluster, {
      method: 'GET',
      path,
      signal: AbortSignal.timeout(PAUSE_CHECK_DEADLINE_MS),
    })
    .catch(() => undefined);
  const right = { ...served, verb: 'patch', namespace };
  // Somebody who may not patch is better told that, which the cluster will do.
  if (
    current?.spec?.paused &&
    (await gateway.may(caller, cluster, right)).allowed
  ) {
    throw new ConflictError(
      `${kind} ${name} is paused, so a restart would replace no pod. Resume its rollout first.`,
    );
  }
  return path;
}
