import { Handler } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { Callers } from '../../core/identity/Callers';
import { Subjects } from '../../core/identity/Subjects';
import {
  isoTime,
  knownKeys,
  labelSelector,
  namespaceName,
  parseQuery,
} from '../../core/util/parseInput';
import { Timelines } from './Timelines';

export const timeRange = { from: isoTime.optional(), to: isoTime.optional() };

export const serviceTimelineQuery = knownKeys({
  cluster: z.string().max(253).optional(),
  ...timeRange,
});
export const clusterTimelineQuery = knownKeys({
  namespace: namespaceName.optional(),
  selector: labelSelector.optional(),
  ...timeRange,
});

export function timelineRoutes({
  callers,
  subjects,
  timelines,
}: {
  callers: Callers;
  subjects: Subjects;
  timelines: Timelines;
}): Handler {
  const router = Router();

  router.get(
    '/entities/:kind/:namespace/:name/timeline',
    async (request, response) => {
      const caller = await callers.identify(request);
      const { kind, namespace, name } = request.params;
      const { cluster, ...range } = parseQuery(serviceTimelineQuery, request);
      const found = await subjects.find(caller, {
        entityRef: `${kind}:${namespace}/${name}`,
        cluster,
      });
      response
        .set('cache-control', 'no-store')
        .json(await timelines.read(caller, { ...found, ...range }));
    },
  );

  router.get('/clusters/:cluster/timeline', async (request, response) => {
    const caller = await callers.identify(request);
    const { from, to, ...where } = parseQuery(clusterTimelineQuery, request);
    const found = await subjects.find(caller, {
      ...where,
      cluster: request.params.cluster,
    });
    response
      .set('cache-control', 'no-store')
      .json(await timelines.read(caller, { ...found, from, to }));
  });

  return router;
}
