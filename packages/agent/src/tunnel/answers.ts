import { ClientRequest, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { TUNNEL_HEADERS } from '../protocol/headers';
import { Refusal } from './IdentityRule';

const CONNECT_TIMEOUT_MS = 5000;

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

/** A call that got no answer. */
export class CallError extends Error {
  constructor(
    readonly code: string,
    readonly wasUnsent: boolean,
    /** The server closed a pooled connection just as it was reused. */
    readonly wasStale: boolean,
  ) {
    super(code);
  }
}

/** The caller still has to end the request. */
export function answerTo(outgoing: ClientRequest): Promise<Answer> {
  return new Promise((resolve, reject) => {
    let isConnected = false;
    outgoing.once('socket', socket => {
      isConnected = outgoing.reusedSocket;
      if (!isConnected) {
        const timer = setTimeout(
          () =>
            outgoing.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })),
          CONNECT_TIMEOUT_MS,
        );
        socket.once('close', () => clearTimeout(timer));
        socket.once('secureConnect', () => {
          clearTimeout(timer);
          isConnected = true;
          // A watch may be quiet for minutes; this is how a dead server is noticed.
          socket.setKeepAlive(true, 15_000);
        });
      }
    });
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
          response,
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
        headers: pick(response, name =>
          /^(connection|upgrade|sec-websocket-.*)$/.test(name),
        ),
        socket,
      });
    });
  });
}

/** A node's log reader describes its answer in these. The tunnel's own are the agent's alone to set. */
function isOurs(name: string): boolean {
  return (
    name.startsWith('periscope-') &&
    !Object.values<string>(TUNNEL_HEADERS).includes(name)
  );
}

function pick(
  { headersDistinct }: IncomingMessage,
  isWanted: (name: string) => boolean,
): OutgoingHttpHeaders {
  const headers: OutgoingHttpHeaders = {};
  for (const [name, values = []] of Object.entries(headersDistinct)) {
    if (isWanted(name)) {
      headers[name] = name === 'warning' ? values : values[0];
    }
  }
  return headers;
}

/** The agent's own answer: its refusal as the API server would give it, or why the call got none. */
export function answerFor(error: unknown): Answer {
  if (error instanceof Refusal) {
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
