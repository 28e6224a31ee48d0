import { LoggerService } from '@backstage/backend-plugin-api';
import { InputError } from '@backstage/errors';
import {
  ApplyLine,
  ApplyOptions,
  ApplyReport,
  MAX_MANIFEST_BYTES,
  toError,
} from '@periscope/plugin-periscope-common';
import { Handler, Request, Response } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { readBody } from '../../core/http/readBody';
import { Caller, Callers } from '../../core/identity/Callers';
import { reasonText } from '../../core/identity/reasons';
import { statusOf } from '../../core/util/HttpError';
import { stringifyInPieces } from '../../core/util/json/stringifyInPieces';
import { Pacer } from '../../core/util/Pacer';
import {
  knownKeys,
  namespaceName,
  parseQuery,
} from '../../core/util/parseInput';
import { handOver } from '../../core/workers/workerTask';
import { Applies } from './Applies';
import { ParsedFile, parseFileTask } from './parseFile';

const CHUNK_LENGTH = 64 * 1024;
const JSON_TYPE = 'application/json; charset=utf-8';
const NDJSON = 'application/x-ndjson';

const flag = z.enum(['true', 'false']).transform(text => text === 'true');

export const applyQuery = knownKeys({
  namespace: namespaceName.optional(),
  // Kubernetes' own spelling too, since mistaking it for "no" would apply for real.
  dryRun: z
    .enum(['true', 'All', 'false'])
    .transform(text => text !== 'false')
    .optional(),
  checkOnly: flag.optional(),
  allowDelete: flag.optional(),
  reason: reasonText.optional(),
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
  applies: Applies;
  callers: Callers;
  logger: LoggerService;
}): Handler {
  const { applies, callers, logger } = options;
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
    const streams = request.accepts('application/json', NDJSON) === NDJSON;
    try {
      const report = await applies.run({
        ...{ caller, cluster, signal: hungUp.signal },
        read: () => readFile(request, caller, query),
        options: query,
        onProgress: (index, state) =>
          streams &&
          writeLine(response, {
            progress: { requestId: caller.requestId, index, state },
          }),
      });
      await endWithReport(response, streams ? NDJSON : JSON_TYPE, report);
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
    }
  });

  return router;
}

async function readFile(
  request: Request,
  { user, offload }: Caller,
  { force }: ApplyOptions,
): Promise<ParsedFile> {
  const bytes = await readBody(request, {
    user: user.ref,
    maxBytes: MAX_MANIFEST_BYTES,
    whenTooLarge: 'The file is larger than 10 MiB. Split it into several.',
  });
  const manifest = await offload(
    parseFileTask,
    handOver(bytes ?? Buffer.alloc(0)),
  );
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

/** It needs no back-pressure: a run has at most three short lines for each document. */
function writeLine(response: Response, line: ApplyLine): void {
  begin(response, NDJSON);
  response.write(`${JSON.stringify(line)}\n`);
}

/** In paced pieces, since the diffs may come to 32 MiB. */
async function endWithReport(
  response: Response,
  contentType: string,
  report: ApplyReport,
): Promise<void> {
  const pacer = new Pacer();
  begin(response, contentType);
  let unsent = '';
  for (const piece of stringifyInPieces(report)) {
    unsent += piece;
    if (unsent.length > CHUNK_LENGTH) {
      response.write(unsent);
      unsent = '';
      await pacer.pauseIfDue();
    }
  }
  response.end(`${unsent}\n`);
}

function begin(response: Response, contentType: string): void {
  if (!response.headersSent) {
    response.writeHead(200, {
      'content-type': contentType,
      'cache-control':
        contentType === NDJSON ? 'no-store, no-transform' : 'no-store',
      'x-accel-buffering': 'no',
    });
  }
}
