import { Handler } from 'express';
import Router from 'express-promise-router';
import { finished } from 'node:stream';
import { z } from 'zod';
import { Audit } from '../../core/auditStore/openAudit';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { Gateway } from '../../core/gateway';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller, Callers } from '../../core/identity/Callers';
import { HttpError } from '../../core/util/HttpError';
import { knownKeys, parseInput, parseQuery } from '../../core/util/parseInput';
import { readRecording } from './readRecording';
import { optionsQuery, shellOptions } from './shellOptions';

/** Each recording is held whole in memory, to check its hash. */
const MAX_REPLAYS_PER_USER = 3;

export const recordingId = z.uuid(
  "expected the request id of a shell's record",
);
export const recordingQuery = knownKeys({
  format: z.enum(['json', 'cast']).default('json'),
});

export function shellRoutes(services: {
  audit: Audit;
  callers: Callers;
  gateway: Gateway;
  policy: AccessPolicy;
  registry: ClusterRegistry;
}): Handler {
  const { callers } = services;
  const replaying = new Set<Caller>();
  const router = Router();

  router.get('/clusters/:cluster/shell', async (request, response) => {
    const caller = await callers.identify(request);
    const target = parseQuery(optionsQuery, request);
    response.json(
      await shellOptions(services, caller, request.params.cluster, target),
    );
  });

  router.get('/shell/recordings/:id', async (request, response) => {
    const caller = await callers.identify(request);
    const id = parseInput(recordingId, request.params.id, 'id');
    const { format } = parseQuery(recordingQuery, request);
    if (
      [...replaying].filter(({ user }) => user.ref === caller.user.ref)
        .length >= MAX_REPLAYS_PER_USER
    ) {
      throw new HttpError(
        429,
        `You are already loading ${MAX_REPLAYS_PER_USER} recordings. Wait for one to end.`,
      );
    }
    replaying.add(caller);
    finished(response, () => replaying.delete(caller));

    const recording = await readRecording(services, caller, id);
    response.setHeader('cache-control', 'no-store');
    if (format === 'cast') {
      response
        .attachment(`${id}.cast`)
        .type('application/x-asciicast')
        .send(recording.cast);
    } else {
      response.json(recording);
    }
  });

  return router;
}
