import {
  CallError,
  WatchAnswer,
  whenConnected,
} from '@internal/periscope-connections';
import { ClientRequest, OutgoingHttpHeaders } from 'node:http';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { TUNNEL_HEADERS } from '../protocol/headers';
import { IdentityDeniedError } from './IdentityRule';

const PASSED_BACK = [
  'audit-id',
  'content-encoding',
  'content-length',
  'content-type',
  'retry-after',
  'warning',
];

/** What goes back to the portal. */
export interface Answer {
  status: number;
  headers: OutgoingHttpHeaders;
  body?: Readable;
  /** With 101: the API server's end of a WebSocket. */
  socket?: Socket;
}

/** Resolves with the response to a request. The caller must still end the request. */
export function answerTo(outgoing: ClientRequest): Promise<Answer> {
  return new Promise((resolve, reject) => {
    let isConnected = false;
    whenConnected(outgoing, () => (isConnected = true));
    outgoing.on('error', ({ code = 'EIO' }: NodeJS.ErrnoException) =>
      reject(
        new CallError(
          code,
          !isConnected,
          outgoing.reusedSocket && code === 'ECONNRESET',
        ),
      ),
    );
    outgoing.once('response', response =>
      resolve({
        status: response.statusCode ?? 502,
        headers: pick(
          response.headersDistinct,
          name => PASSED_BACK.includes(name) || isOurs(name),
        ),
        body: response.on('error', () => {}),
      }),
    );
    outgoing.once('upgrade', (response, socket, head) => {
      socket
        .on('error', () => {})
        .setTimeout(0)
        .unshift(head);
      resolve({
        status: 101,
        headers: pick(response.headersDistinct, name =>
          /^(connection|upgrade|sec-websocket-.*)$/.test(name),
        ),
        socket,
      });
    });
  });
}

export function answerToWatch({ status, headers, body }: WatchAnswer): Answer {
  return {
    status,
    headers: pick(headers, name => PASSED_BACK.includes(name)),
    body,
  };
}

/** A node's log reader describes its response in these headers. Only the agent may set the tunnel's own headers. */
function isOurs(name: string): boolean {
  return (
    name.startsWith('periscope-') &&
    !Object.values<string>(TUNNEL_HEADERS).includes(name)
  );
}

function pick(
  given: NodeJS.Dict<string[]>,
  isWanted: (name: string) => boolean,
): OutgoingHttpHeaders {
  const headers: OutgoingHttpHeaders = {};
  for (const [name, values = []] of Object.entries(given)) {
    if (isWanted(name)) {
      headers[name] = name === 'warning' ? values : values[0];
    }
  }
  return headers;
}

/** Builds the agent's own response: a denial in the API server's format, or a 502 that says why the call failed. */
export function answerFor(error: unknown): Answer {
  if (error instanceof IdentityDeniedError) {
    const status = {
      apiVersion: 'v1',
      kind: 'Status',
      status: 'Failure',
      reason: 'Forbidden',
      code: 403,
      message: error.message,
    };
    return {
      status: 403,
      headers: { 'content-type': 'application/json' },
      body: Readable.from([Buffer.from(JSON.stringify(status))]),
    };
  }
  const { code = 'EIO' } = Object(error) as NodeJS.ErrnoException;
  const wasUnsent = !(error instanceof CallError) || error.wasUnsent;
  return {
    status: 502,
    headers: {
      [TUNNEL_HEADERS.fault]: code,
      [TUNNEL_HEADERS.unsent]: String(wasUnsent),
    },
  };
}
