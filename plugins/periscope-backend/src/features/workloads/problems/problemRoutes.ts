import { Handler } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { Gateway } from '../../../core/gateway';
import { Callers } from '../../../core/identity/Callers';
import {
  knownKeys,
  labelSelector,
  namespaceName,
  parseQuery,
} from '../../../core/util/parseInput';
import { Listings } from '../Listings';
import { objectKeys } from '../object/objectKeys';
import { Target } from '../object/Target';
import { Problems } from './Problems';

const logs = z.stringbool('expected true or false').default(true);

export const serviceProblemsQuery = knownKeys({
  cluster: z.string().max(253).optional(),
  logs,
});
export const clusterProblemsQuery = knownKeys({
  namespace: namespaceName.optional(),
  selector: labelSelector.optional(),
  logs,
});
export const problemQuery = knownKeys({
  ...objectKeys,
  container: namespaceName.optional(),
});

export function problemRoutes({
  callers,
  gateway,
  listings,
  problems,
}: {
  callers: Callers;
  gateway: Gateway;
  listings: Listings;
  problems: Problems;
}): Handler {
  const router = Router();

  router.get(
    '/entities/:kind/:namespace/:name/problems',
    async (request, response) => {
      const caller = await callers.identify(request);
      const { kind, namespace, name } = request.params;
      const { cluster, logs: withLogs } = parseQuery(
        serviceProblemsQuery,
        request,
      );
      const entityRef = `${kind}:${namespace}/${name}`;
      const plan = await listings.planProblems(caller, { entityRef, cluster });
      response
        .set('cache-control', 'no-store')
        .json(await problems.ofService(caller, plan, { withLogs }));
    },
  );

  router.get('/clusters/:cluster/problems', async (request, response) => {
    const caller = await callers.identify(request);
    const { logs: withLogs, ...where } = parseQuery(
      clusterProblemsQuery,
      request,
    );
    const plan = await listings.planProblems(caller, {
      ...where,
      cluster: request.params.cluster,
    });
    response
      .set('cache-control', 'no-store')
      .json(await problems.ofService(caller, plan, { withLogs }));
  });

  router.get('/clusters/:cluster/problem', async (request, response) => {
    const caller = await callers.identify(request);
    const { container, ...ref } = parseQuery(problemQuery, request);
    const target = await Target.find(
      { gateway, caller, cluster: request.params.cluster },
      ref,
    );
    response
      .set('cache-control', 'no-store')
      .json(await problems.ofObject(target, container));
  });

  return router;
}
