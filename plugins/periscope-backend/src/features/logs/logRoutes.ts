import { LoggerService } from '@backstage/backend-plugin-api';
import { LogQuery, LogSubject } from '@periscope/plugin-periscope-common';
import { Handler, Response } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { readJsonBody } from '../../core/http/readBody';
import { Caller, Callers } from '../../core/identity/Callers';
import { knownKeys, parseInput, parseQuery } from '../../core/util/parseInput';
import {
  clusterName,
  entityRef,
  filterKeys,
  logRequest,
  podKeys,
} from './logQuery';
import { Logs } from './Logs';
import { LOG_FORMATS, sendLogs } from './sendLogs';

const urlKeys = {
  ...filterKeys,
  format: z.enum(['ndjson', 'text']).default('ndjson'),
};
export const clusterQuery = knownKeys({ ...podKeys, ...urlKeys });
export const serviceQuery = knownKeys({
  cluster: clusterName.optional(),
  ...urlKeys,
});

export function logRoutes(options: {
  callers: Callers;
  logger: LoggerService;
  logs: Logs;
}): Handler {
  const { callers, logger, logs } = options;
  const router = Router();
  const send = (
    caller: Caller,
    subject: LogSubject,
    { format, ...query }: LogQuery & { format: keyof typeof LOG_FORMATS },
    response: Response,
  ): Promise<void> =>
    sendLogs(
      signal => logs.read(caller, subject, query, signal),
      LOG_FORMATS[format],
      response,
      logger,
    );

  router.get('/clusters/:cluster/logs', async (request, response) => {
    const caller = await callers.identify(request);
    const { namespace, selector, workload, ...query } = parseQuery(
      clusterQuery,
      request,
    );
    const { cluster } = request.params;
    await send(
      caller,
      { cluster, namespace, selector, workload },
      query,
      response,
    );
  });

  router.get(
    '/entities/:kind/:namespace/:name/logs',
    async (request, response) => {
      const caller = await callers.identify(request);
      const { kind, namespace, name } = request.params;
      const subject = {
        entityRef: parseInput(
          entityRef,
          `${kind}:${namespace}/${name}`,
          'entity',
        ),
      };
      await send(caller, subject, parseQuery(serviceQuery, request), response);
    },
  );

  // A viewer's place in each container's log does not fit in a URL.
  router.post('/logs', async (request, response) => {
    const caller = await callers.identify(request);
    const body = await readJsonBody(request, {
      user: caller.user.ref,
      maxBytes: 256 * 1024,
    });
    const { subject, query } = parseInput(logRequest, body, 'body');
    await send(caller, subject, { ...query, format: 'viewer' }, response);
  });

  return router;
}
