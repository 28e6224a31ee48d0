import { Handler } from 'express';
import Router from 'express-promise-router';
import { Callers } from '../../core/identity/Callers';
import { Enrolments } from './Enrolments';

export function agentRoutes(callers: Callers, enrolments: Enrolments): Handler {
  const router = Router();

  router.get('/clusters/:cluster/agent', async (request, response) => {
    const caller = await callers.identify(request);
    response.json(await enrolments.status(caller, request.params.cluster));
  });

  router.post('/clusters/:cluster/agent/token', async (request, response) => {
    const caller = await callers.identify(request);
    const token = await enrolments.mint(caller, request.params.cluster);
    response.status(201).set('cache-control', 'no-store').json(token);
  });

  router.post('/clusters/:cluster/agent/revoke', async (request, response) => {
    const caller = await callers.identify(request);
    await enrolments.revoke(caller, request.params.cluster);
    response.json(await enrolments.status(caller, request.params.cluster));
  });

  return router;
}
