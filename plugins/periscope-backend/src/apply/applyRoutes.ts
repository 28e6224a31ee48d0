import { LoggerService } from '@backstage/backend-plugin-api';
import { InputError, toError } from '@backstage/errors';
import {
  ApplyLine,
  ApplyOptions,
  decodeManifest,
  Manifest,
  ManifestError,
  MAX_MANIFEST_BYTES,
  readManifestInSteps,
} from '@periscope/plugin-periscope-common';
import { Handler, Request, Response } from 'express';
import Router from 'express-promise-router';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { Gateway } from '../gateway';
import { Caller, Callers } from '../identity/Callers';
import { HttpError, statusOf } from '../lib/HttpError';
import { knownKeys, namespaceName, parseQuery } from '../lib/parseInput';
import { readBody } from '../lib/readBody';
import { runApply } from './runApply';

const NDJSON = 'application/x-ndjson';
/** Each run may hold a file of 10 MiB and its objects. */
const MAX_RUNS_A_PERSON = 4;
const MAX_RUNS = 32;

const flag = z.enum(['true', 'false']).transform(text => text === 'true');

const applyQuery = knownKeys({
  namespace: namespaceName.optional(),
  // Kubernetes' own spelling too, since mistaking it for "no" would apply for real.
  dryRun: z
    .enum(['true', 'All', 'false'])
    .transform(text => text !== 'false')
    .optional(),
  checkOnly: flag.optional(),
  allowDelete: flag.optional(),
  force: z
    .preprocess(
      value => (Array.isArray(value) ? value.join() : value),
      z
        .string()
        .regex(
          /^(true|false|\d{1,4}(,\d{1,4})*)$/,
          'expected true, or document indexes from 0, such as 0,2',
        ),
    )
    .transform(text =>
      /\d/.test(text) ? text.split(',').map(Number) : text === 'true',
    )
    .optional(),
});

export function applyRoutes(options: {
  callers: Callers;
  gateway: Gateway;
  logger: LoggerService;
}): Handler {
  const { callers, gateway, logger } = options;
  const running = new Set<Caller>();
  const router = Router();

  router.post('/clusters/:cluster/apply', async (request, response) => {
    const hungUp = new AbortController();
    response.once('close', () => hungUp.abort());
    const caller = await callers.identify(request);
    if (request.query.dryRun === '') {
      throw new InputError(
        'query.dryRun: expected true or false. Left empty, it could be meant as either.',
      );
    }
    const query: ApplyOptions = parseQuery(applyQuery, request);
    const { cluster } = request.params;
    const attempt = {
      verb: 'apply',
      namespace: query.namespace,
      dryRun: Boolean(query.dryRun),
    };
    await gateway.admit(
      caller,
      cluster,
      ['read', 'write'],
      query.checkOnly ? undefined : attempt,
    );
    admit(running, caller);

    const streams = request.accepts('application/json', NDJSON) === NDJSON;
    try {
      const report = await runApply({
        ...{ gateway, caller, cluster, signal: hungUp.signal },
        manifest: await readFile(request, query),
        options: query,
        onProgress: (index, state) =>
          streams &&
          writeLine(response, {
            progress: { requestId: caller.requestId, index, state },
          }),
      });
      if (streams) {
        writeLine(response, report);
        response.end();
      } else {
        response.setHeader('cache-control', 'no-store').json(report);
      }
    } catch (thrown) {
      if (hungUp.signal.aborted) {
        return;
      }
      if (!response.headersSent) {
        throw thrown;
      }
      const error = toError(thrown);
      if (statusOf(error) === 500) {
        logger.error('An apply failed', error);
      }
      writeLine(response, {
        error: { name: error.name, message: error.message },
      });
      response.end();
    } finally {
      running.delete(caller);
    }
  });

  return router;
}

function admit(running: Set<Caller>, caller: Caller): void {
  const own = [...running].filter(
    other => other.person.ref === caller.person.ref,
  );
  if (own.length >= MAX_RUNS_A_PERSON || running.size >= MAX_RUNS) {
    throw new HttpError(
      429,
      `Too many applies are under way: up to ${MAX_RUNS_A_PERSON} a person and ${MAX_RUNS} in all. Try again in a moment.`,
    );
  }
  running.add(caller);
}

async function readFile(
  request: Request,
  { force }: ApplyOptions,
): Promise<Manifest> {
  const bytes = await readBody(
    request,
    MAX_MANIFEST_BYTES,
    'The file is larger than 10 MiB. Split it into several.',
  );
  let manifest: Manifest;
  try {
    manifest = await readBetweenRequests(
      decodeManifest(bytes ?? Buffer.alloc(0)),
    );
  } catch (error) {
    throw error instanceof ManifestError
      ? new InputError(error.message)
      : error;
  }
  const { length } = manifest.documents;
  if (length === 0) {
    throw new InputError(
      "The file has no documents. Send its bytes as the request's body.",
    );
  }
  if (Array.isArray(force) && force.some(index => index >= length)) {
    throw new InputError(
      `query.force: the file's documents are numbered from 0 to ${length - 1}`,
    );
  }
  return manifest;
}

async function readBetweenRequests(text: string): Promise<Manifest> {
  const steps = readManifestInSteps(text);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) {
      return step.value;
    }
    await nextTurn();
  }
}

/** It needs no back-pressure: a run has at most three short lines for each document. */
function writeLine(response: Response, line: ApplyLine): void {
  if (!response.headersSent) {
    response.writeHead(200, {
      'content-type': NDJSON,
      'cache-control': 'no-store, no-transform',
      'x-accel-buffering': 'no',
    });
  }
  response.write(`${JSON.stringify(line)}\n`);
}
