import { once } from 'node:events';
import { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { setInterval as every } from 'node:timers/promises';
import { log, messageOf } from '../log';
import { authenticate, authorize } from './access/checkAccess';
import { Reviews } from './access/Reviews';
import { parseLogRequest } from './logRequest';
import { RequestError } from './RequestError';
import { ReaderSetup, RunReader } from './RunReader';

const MAX_OPEN_REQUESTS = 256;
const STATUS_EVERY_MS = 2000;
const RECHECKS_PER_LIFETIME = 6;
const NEWLINE = 0x0a;

/** Serves a container's log to whoever the API server says may read it. There is no other route. */
export function logHandler(
  reviews: Reviews,
  setup: ReaderSetup,
): RequestListener {
  let open = 0;
  return async (req, res) => {
    const closed = new AbortController();
    res.once('close', () => closed.abort());
    try {
      if (++open > MAX_OPEN_REQUESTS) {
        throw new RequestError(
          429,
          `${MAX_OPEN_REQUESTS} logs are open already.`,
        );
      }
      await serve(req, res, reviews, setup, closed.signal);
    } catch (error) {
      fail(res, error);
    } finally {
      open--;
    }
  };
}

async function serve(
  { method, url = '', headersDistinct: headers }: IncomingMessage,
  res: ServerResponse,
  reviews: Reviews,
  setup: ReaderSetup,
  signal: AbortSignal,
): Promise<void> {
  await authenticate(reviews, headers);
  if (method !== 'GET') {
    throw new RequestError(405, 'A node log reader takes only GET.');
  }
  const request = parseLogRequest(url);
  const check = async (): Promise<string> =>
    authorize(reviews, await authenticate(reviews, headers), headers, request);
  const user = await check();

  const reader = await RunReader.open(setup, request, signal);
  const repeat = async (ms: number, work: () => unknown): Promise<void> => {
    try {
      for await (const task of every(ms, work, { signal })) {
        await task();
      }
    } catch (error) {
      fail(res, error);
    }
  };
  let isAtLineStart = true;
  const sendStatus = async (): Promise<void> => {
    const status = await reader.status();
    if (isAtLineStart && !res.writableEnded && !res.writableNeedDrain) {
      res.write(`#${JSON.stringify(status)}\n`);
    }
  };
  try {
    // Log the read here, because the API server's audit log has only the reviews, and none while they are cached.
    const { namespace, pod, container } = request;
    const id = headers['audit-id']?.[0].slice(0, 100) ?? 'none';
    log('info', `${user} reads ${namespace}/${pod}/${container}, id ${id}`);
    res.setHeader('content-type', 'text/plain');
    await sendStatus();
    void repeat(STATUS_EVERY_MS, sendStatus);
    void repeat(reviews.lifeMs / RECHECKS_PER_LIFETIME, check);

    for await (const bytes of reader.output()) {
      if (bytes.length > 0) {
        isAtLineStart = bytes.at(-1) === NEWLINE;
        if (!res.write(bytes)) {
          await once(res, 'drain', { signal });
        }
      }
    }
    res.end();
  } finally {
    await reader.close();
  }
}

/** Sends an error. A response that has already started is aborted, so that it cannot be mistaken for a complete one. */
function fail(res: ServerResponse, error: unknown): void {
  if (res.destroyed || res.closed) {
    return;
  }
  const code = error instanceof RequestError ? error.status : 500;
  const message = messageOf(error);
  if (code !== 404) {
    log(code === 500 ? 'error' : 'warn', `${code}: ${message}`);
  }
  if (res.headersSent) {
    res.destroy();
    return;
  }
  const status = { kind: 'Status', apiVersion: 'v1', status: 'Failure' };
  res
    .writeHead(code, { 'content-type': 'application/json' })
    .end(JSON.stringify({ ...status, code, message }));
}
