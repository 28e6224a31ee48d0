import { ConflictError, NotFoundError } from '@backstage/errors';
import { RestartRequest } from '@periscope/plugin-periscope-common';
import { Gateway, resourcePath } from '../gateway';
import { Caller } from '../identity/Callers';

const PAUSE_CHECK_DEADLINE_MS = 3000;

/** Does what `kubectl rollout restart` does: an ordinary patch, which takes no field from anyone else. */
export async function restartWorkload(
  gateway: Gateway,
  caller: Caller,
  cluster: string,
  { kind, namespace, name, entityRef }: RestartRequest,
): Promise<void> {
  const groupKind = { apiGroup: 'apps', kind };
  await gateway.requireTier(caller, cluster, {
    ...groupKind,
    verb: 'restart',
    namespace,
    name,
    entityHint: entityRef,
    dryRun: false,
  });
  const served = await gateway.findResource(caller, cluster, groupKind);
  if (!served) {
    throw new NotFoundError(`${cluster} does not serve the kind ${kind}.`);
  }
  const path = resourcePath({ ...served, namespace, name });

  // Whatever fails this read also fails the patch, which then puts it on record.
  const current = await gateway
    .json<{ spec?: { paused?: boolean } }>(caller, cluster, {
      method: 'GET',
      path,
      signal: AbortSignal.timeout(PAUSE_CHECK_DEADLINE_MS),
    })
    .catch(() => undefined);
  if (current?.spec?.paused) {
    throw new ConflictError(
      `${kind} ${name} is paused, so a restart would replace no pod. Resume its rollout first.`,
    );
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
    entityHint: entityRef,
  });
}
