import { ClusterList, WhoAmI } from '@periscope/plugin-periscope-common';
import { Handler } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { ServiceScopes } from '../../core/clusters/ServiceScopes';
import { askEachCluster, Gateway } from '../../core/gateway';
import { accessOf } from '../../core/identity/accessOf';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Callers } from '../../core/identity/Callers';
import {
  fullEntityRef,
  knownKeys,
  namespaceName,
  parsedString,
  parseQuery,
} from '../../core/util/parseInput';
import { visibleOmissions } from './visibleOmissions';

const PROBE_DEADLINE_MS = 3000;

/** Unknown parameters are ignored: the route was released without a query, and accepted any. */
export const clustersQuery = z.object({
  entityRef: parsedString(ref => fullEntityRef(ref, 'component')).optional(),
});

export const connectionCheckQuery = knownKeys({
  namespace: namespaceName.optional(),
});

/** Who the caller is to Periscope, and which clusters they can reach. */
export function accessRoutes(options: {
  callers: Callers;
  policy: AccessPolicy;
  registry: ClusterRegistry;
  gateway: Gateway;
  scopes: ServiceScopes;
}): Handler {
  const { callers, policy, registry, gateway, scopes } = options;
  const router = Router();

  router.get('/whoami', async (request, response) => {
    const { user } = await callers.identify(request);
    const reasonRequiredOn = (await registry.snapshot()).clusters
      .filter(cluster => {
        const access =
          cluster.authorization.requireReason && accessOf(user, cluster);
        return access && !access.grant;
      })
      .map(({ name }) => name);
    response.json({
      subject: user.ref,
      email: user.email,
      groups: user.groups,
      mode: policy.mode,
      tier: policy.usualTier(user),
      auditScope: (await policy.auditAccess(user)).scope,
      permissions: user.permissions,
      mayLock: await policy.mayLock(user),
      ...(reasonRequiredOn.length > 0 && { reasonRequiredOn }),
    } satisfies WhoAmI);
  });

  router.get('/clusters', async (request, response) => {
    const caller = await callers.identify(request);
    const all = await policy.clustersFor(caller.user);
    const { entityRef: subject } = parseQuery(clustersQuery, request);
    const names = subject
      ? await scopes.findClusters(subject, caller.credentials)
      : undefined;
    const clusters = all.filter(({ name }) => names?.includes(name) ?? true);
    const unregistered = names?.filter(
      name => !clusters.some(cluster => cluster.name === name),
    );
    const probes = await askEachCluster(
      caller.user,
      clusters,
      PROBE_DEADLINE_MS,
      ({ name }, signal) =>
        gateway.json(caller, name, { method: 'GET', path: '/version', signal }),
    );
    response.json({
      items: clusters.map(({ endpoint, entityRef, supplier }, index) => ({
        ...probes[index].state,
        backend: endpoint.credential.backend,
        source: (entityRef && 'catalog') || (supplier && 'module') || 'config',
        entityRef,
        supplier,
      })),
      unregistered: unregistered?.length ? unregistered : undefined,
      ...(await visibleOmissions(
        caller.user,
        policy,
        await registry.snapshot(),
        subject ? (names ?? []) : undefined,
      )),
    } satisfies ClusterList);
  });

  router.get('/clusters/:cluster/diagnosis', async (request, response) => {
    const caller = await callers.identify(request);
    const { namespace } = parseQuery(connectionCheckQuery, request);
    response.json(
      await gateway.checkConnection(caller, request.params.cluster, namespace),
    );
  });

  return router;
}
