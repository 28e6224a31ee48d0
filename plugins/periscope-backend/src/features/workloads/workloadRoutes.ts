import { Handler, Request } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { RequestContext } from '../../core/gateway';
import { readJsonBody } from '../../core/http/readBody';
import { Callers } from '../../core/identity/Callers';
import { knownKeys, parseQuery } from '../../core/util/parseInput';
import { ROLLOUT_KINDS } from './actions/rollouts';
import { runAction } from './actions/runAction';
import { kindsOf, overviewOf } from './describeCluster';
import { kindKeys } from './Listings';
import { listWorkloads } from './listWorkloads';
import { WorkloadServices } from './live/WorkloadSubscription';
import { describeObject } from './object/describeObject';
import { objectKeys } from './object/objectKeys';
import { revisionsOf } from './object/revisionsOf';
import { Target } from './object/Target';

export const kindQuery = knownKeys(kindKeys);
export const objectQuery = knownKeys(objectKeys);
const ofKinds = (...kinds: string[]): z.ZodType<z.infer<typeof objectQuery>> =>
  knownKeys({ ...objectKeys, kind: z.enum(kinds) });
export const revisionsQuery = ofKinds(...ROLLOUT_KINDS);

export function workloadRoutes(
  options: WorkloadServices & { callers: Callers },
): Handler {
  const { callers, listings, gateway } = options;
  const router = Router();
  const contextOf = async (request: Request): Promise<RequestContext> => ({
    gateway,
    caller: await callers.identify(request),
    cluster: request.params.cluster,
  });
  const aboutObject = (
    path: string,
    query: z.ZodType<z.infer<typeof objectQuery>>,
    answer: (target: Target) => Promise<object | null>,
  ): void => {
    router.get(`/clusters/:cluster/${path}`, async (request, response) => {
      const target = await Target.find(
        await contextOf(request),
        parseQuery(query, request),
      );
      response.set('cache-control', 'no-store').json(await answer(target));
    });
  };

  router.get(
    '/entities/:kind/:namespace/:name/workloads',
    async (request, response) => {
      const caller = await callers.identify(request);
      const { kind, namespace, name } = request.params;
      const plan = await listings.plan(caller, {
        entityRef: `${kind}:${namespace}/${name}`,
      });
      response.json(await listWorkloads(gateway, caller, plan));
    },
  );
  router.get('/clusters/:cluster/objects', async (request, response) => {
    const { caller, cluster } = await contextOf(request);
    const plan = await listings.plan(caller, {
      cluster,
      ...parseQuery(kindQuery, request),
    });
    response.json(await listWorkloads(gateway, caller, plan));
  });
  router.get('/clusters/:cluster/overview', async (request, response) => {
    response.json(await overviewOf(await contextOf(request)));
  });
  router.get('/clusters/:cluster/kinds', async (request, response) => {
    response.json(await kindsOf(await contextOf(request)));
  });

  aboutObject('object', objectQuery, describeObject);
  aboutObject('revisions', revisionsQuery, async target => ({
    items: await revisionsOf(target, await target.read()),
  }));

  router.post(
    '/clusters/:cluster/actions/:action',
    async (request, response) => {
      const context = await contextOf(request);
      const result = await runAction(context, request.params.action, maxBytes =>
        readJsonBody(request, { user: context.caller.user.ref, maxBytes }),
      );
      response.set('cache-control', 'no-store').json(result);
    },
  );

  return router;
}
