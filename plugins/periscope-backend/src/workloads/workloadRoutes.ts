import {
  ActionResult,
  ServiceWorkloads,
} from '@periscope/plugin-periscope-common';
import { Handler, json } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { ServiceScopes } from '../clusters/ServiceScopes';
import { Gateway } from '../gateway';
import { AccessPolicy } from '../identity/AccessPolicy';
import { Callers } from '../identity/Callers';
import {
  fullEntityRef,
  knownKeys,
  namespaceName,
  parsedString,
  parseInput,
} from '../lib/parseInput';
import { listWorkloads } from './listWorkloads';
import { restartWorkload } from './restartWorkload';
import { WORKLOAD_KINDS } from '../lib/workloadKinds';

const restartRequest = knownKeys({
  kind: z.enum(WORKLOAD_KINDS.filter(k => k.restartable).map(k => k.kind)),
  namespace: namespaceName,
  name: z
    .string()
    .regex(/^[a-z0-9][-a-z0-9.]{0,252}$/, "expected an object's name"),
  entityRef: parsedString(ref => fullEntityRef(ref, 'component')).optional(),
});

export function workloadRoutes(options: {
  callers: Callers;
  policy: AccessPolicy;
  scopes: ServiceScopes;
  gateway: Gateway;
}): Handler {
  const { callers, policy, scopes, gateway } = options;
  const router = Router();

  router.get(
    '/entities/:kind/:namespace/:name/workloads',
    async (request, response) => {
      const caller = await callers.identify(request);
      const clusters = await policy.clustersFor(caller.person);
      const { kind, namespace, name } = request.params;
      const ref = fullEntityRef(`${kind}:${namespace}/${name}`, 'component');
      const scope = await scopes.find(ref, caller.credentials);
      response.json({
        scope,
        clusters: await listWorkloads(gateway, caller, clusters, scope),
      } satisfies ServiceWorkloads);
    },
  );

  router.post(
    '/clusters/:cluster/actions/restart',
    json({ limit: '4kb', type: () => true }),
    async (request, response) => {
      const caller = await callers.identify(request);
      const target = parseInput(restartRequest, request.body, 'body');
      await restartWorkload(gateway, caller, request.params.cluster, target);
      response.json({ requestId: caller.requestId } satisfies ActionResult);
    },
  );

  return router;
}
