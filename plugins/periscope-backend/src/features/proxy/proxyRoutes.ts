import { LoggerService } from '@backstage/backend-plugin-api';
import { InputError } from '@backstage/errors';
import { Handler, Request, Response } from 'express';
import Router from 'express-promise-router';
import { ApiAnswer, ApiCall, Gateway } from '../../core/gateway';
import { errorAsStatus } from '../../core/http/errorAsStatus';
import { readBody } from '../../core/http/readBody';
import { Callers } from '../../core/identity/Callers';

export const PROXY_PATH = '/clusters/:cluster/proxy';

/** The API server's own limit. */
const MAX_BODY_BYTES = 3 * 1024 * 1024;

const HEADERS_PASSED_BACK = [
  'audit-id',
  'content-encoding',
  'content-length',
  'content-type',
  'retry-after',
  'warning',
];

/** The Kubernetes API itself, as the caller. */
export function proxyRoutes(options: {
  callers: Callers;
  gateway: Gateway;
  logger: LoggerService;
}): Handler {
  const { callers, gateway, logger } = options;
  const router = Router();

  router.use(PROXY_PATH, async (request, response) => {
    const hungUp = new AbortController();
    response.once('close', () => response.writableFinished || hungUp.abort());
    try {
      const caller = await callers.identify(request);
      const answer = await gateway.send(
        caller,
        request.params.cluster,
        { ...callOf(request), signal: hungUp.signal },
        () =>
          readBody(request, {
            user: caller.user.ref,
            maxBytes: MAX_BODY_BYTES,
            whenTooLarge:
              'The body is larger than 3 MiB, the most that Kubernetes takes.',
          }),
      );
      relay(answer, response);
    } catch (error) {
      const status = errorAsStatus(error, logger);
      response.status(status.code).json(status);
    }
  });

  return router;
}

function callOf(request: Request): Omit<ApiCall, 'body'> {
  if (
    request.headers.upgrade &&
    /upgrade/i.test(request.get('connection') ?? '')
  ) {
    throw new InputError(
      'The proxy route does not upgrade connections, which exec, attach and port-forward need. Use periscope run, or the upgrade WebSocket.',
    );
  }
  // From the request line itself: Express has already tidied request.url, and would hide a doubled slash.
  const [, path, query] =
    request.originalUrl.match(
      /^\/[^?]*?\/clusters\/[^/?]+\/proxy([^?]*)(?:\?(.*))?$/is,
    ) ?? [];
  if (path === undefined) {
    throw new InputError('The request line must have a path, not a whole URL.');
  }
  return {
    method: request.method,
    path: path || '/',
    // The first "?" is put back, since URLSearchParams drops one, and the server would not.
    query: new URLSearchParams(`?${query ?? ''}`),
    contentType: request.get('content-type'),
    accept: request.get('accept') ?? '*/*',
    acceptEncoding: request.get('accept-encoding'),
  };
}

function relay(answer: ApiAnswer, response: Response): void {
  if (response.closed) {
    // A recorded call runs to its end after its client has left. Its answer must still be released.
    answer.body.destroy();
    return;
  }
  response.status(answer.status);
  for (const name of HEADERS_PASSED_BACK) {
    const values = answer.headers[name];
    if (values) {
      response.setHeader(name, values.length === 1 ? values[0] : values);
    }
  }
  // no-transform and the next header keep compression and nginx from holding a stream back.
  response.setHeader('cache-control', 'no-store, no-transform');
  response.setHeader('x-accel-buffering', 'no');
  // Through pods/proxy a container writes the answer, which must never run as a page of the portal.
  response.setHeader('content-security-policy', "sandbox; default-src 'none'");
  if (answer.bytes) {
    response.end(answer.bytes);
    return;
  }
  if (!answer.headers['content-length']) {
    response.flushHeaders();
  }
  // Either side's failure closes the other, which is all that can be told once the head has gone. Not
  // pipeline(), which makes an error with a stack each time that it succeeds.
  const { body } = answer;
  const cutOff = (): void => void (body.readableEnded || response.destroy());
  response.once('close', () => body.readableEnded || body.destroy());
  body.on('error', cutOff).once('close', cutOff).pipe(response);
  if (body.destroyed) {
    cutOff();
  }
}
