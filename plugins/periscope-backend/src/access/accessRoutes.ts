import { ClusterList, WhoAmI } from '@periscope/plugin-periscope-common';
import { Handler } from 'express';
import Router from 'express-promise-router';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { askEachCluster, Gateway } from '../gateway';
import { AccessPolicy } from '../identity/AccessPolicy';
import { Callers } from '../identity/Callers';
import { knownKeys, namespaceName, parseQuery } from '../lib/parseInput';

const PROBE_DEADLINE_MS = 3000;

export const diagnosisQuery = knownKeys({
  namespace: namespaceName.optional(),
});

/** Who the caller is to Periscope, and which clusters they can reach. */
export function accessRoutes(options: {
  callers: Callers;
  policy: AccessPolicy;
  registry: ClusterRegistry;
  gateway: Gateway;
}): Handler {
  const { callers, policy, registry, gateway } = options;
  const router = Router();

  router.get('/whoami', async (request, response) => {
    const { person } = await callers.identify(request);
    response.json({
      subject: person.ref,
      email: person.email,
      groups: person.groups,
      mode: policy.mode,
      tier: policy.usualTier(person),
      auditScope: (await policy.auditAccess(person)).scope,
      permissions: person.powers,
    } satisfies WhoAmI);
  });

  router.get('/clusters', async (request, response) => {
    const caller = await callers.identify(request);
    const clusters = await policy.clustersFor(caller.person);
    const probes = await askEachCluster(
      caller.person,
      clusters,
      PROBE_DEADLINE_MS,
      ({ name }, signal) =>
        gateway.json(caller, name, { method: 'GET', path: '/version', signal }),
    );
    response.json({
      items: clusters.map(({ endpoint, entityRef }, index) => ({
        ...probes[index].state,
        backend: endpoint.credential.backend,
        source: entityRef ? 'catalog' : 'config',
        entityRef,
      })),
      problems: (await registry.snapshot()).problems,
    } satisfies ClusterList);
  });

  router.get('/clusters/:cluster/diagnosis', async (request, response) => {
    const caller = await callers.identify(request);
    const { namespace } = parseQuery(diagnosisQuery, request);
    response.json(
      await gateway.diagnose(caller, request.params.cluster, namespace),
    );
  });

  return router;
}
