import {
  distinctHeaders,
  MAX_CALLS_A_TUNNEL,
  TUNNEL_HEADERS,
} from '@periscope/agent';
import { ClientHttp2Stream, constants } from 'node:http2';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { HttpError } from '../../../util/HttpError';
import { openWebSocket } from '../openWebSocket';
import { Transport } from '../Transport';
import { TransportError } from '../TransportError';
import {
  TransportRequest,
  TransportResponse,
  UpgradeRequest,
  UpgradeResponse,
} from '../TransportRequest';
import { Tunnel } from './Tunnel';
import { Tunnels } from './Tunnels';

const CHECK_AGENT =
  'Check that periscope-agent runs on it and can reach the portal; its log says why not';

/** The remaining capacity is kept free of watches, so that open pages cannot make a write wait. */
const MAX_CALLS_FOR_WATCHES = MAX_CALLS_A_TUNNEL * 0.9;

/** A head beyond HTTP/2's 64 KiB would end the whole tunnel, and not only its own call. */
const MAX_HEAD_BYTES = 60 * 1024;
/** What HTTP/2 counts for each header, beside its name and value. */
const HEADER_OVERHEAD_BYTES = 32;

const lost = (mayHaveArrived: boolean): TransportError =>
  new TransportError(
    'reachable',
    'the connection to its agent was lost',
    'Try again: the agent reconnects by itself',
    mayHaveArrived,
  );

/** Calls to one cluster through its agent, which has the credential. */
export class TunnelTransport implements Transport {
  constructor(
    private readonly cluster: string,
    private readonly tunnels: Tunnels,
  ) {}

  async address(): Promise<object> {
    return {};
  }

  async send(call: TransportRequest): Promise<TransportResponse> {
    this.#checkHeadSize(call);
    return this.#through(call, async tunnel => {
      if (call.isWatch && tunnel.openCalls >= MAX_CALLS_FOR_WATCHES) {
        throw new TransportError(
          'reachable',
          'its agent carries as many watches as it can',
          'Give periscope-agent more replicas',
          false,
        );
      }
      return unlessFault(await request(tunnel, call), tunnel, call.node);
    });
  }

  /** An ordinary WebSocket handshake, sent down a stream of its own. */
  upgrade(call: UpgradeRequest): Promise<UpgradeResponse> {
    return this.#through({ ...call, repeatable: false }, async tunnel => {
      const createConnection = (): Socket =>
        tunnel.open(
          { ':method': 'CONNECT', ':authority': 'kubernetes' },
          true,
        ) as unknown as Socket;
      const answer = await openWebSocket(
        'ws://kubernetes',
        call,
        { createConnection },
        (_, connected) => connected(),
      ).catch(error => Promise.reject(tunnel.takesCalls ? error : lost(true)));
      return 'socket' in answer ? answer : unlessFault(answer, tunnel);
    });
  }

  #checkHeadSize({ target, headers }: TransportRequest): void {
    const size = Object.entries(headers)
      .flatMap(([name, values]) => [values].flat().map(value => name + value))
      .reduce(
        (sum, header) => sum + header.length + HEADER_OVERHEAD_BYTES,
        target.length,
      );
    if (size > MAX_HEAD_BYTES) {
      throw new HttpError(
        414,
        `This call was not sent to ${this.cluster}: its URL and headers come to ${size >> 10} KiB, and the agent carries up to ${MAX_HEAD_BYTES >> 10}. The usual cause is a very long label selector, or hundreds of groups.`,
      );
    }
  }

  /** Retries on one other tunnel, if the call was not delivered or is safe to repeat. */
  async #through<T>(
    { repeatable, signal }: Pick<TransportRequest, 'repeatable' | 'signal'>,
    attempt: (tunnel: Tunnel) => Promise<T>,
  ): Promise<T> {
    const tunnel = await this.tunnels.choose(this.cluster);
    if (!tunnel) {
      throw new TransportError(
        'reachable',
        'its agent is not connected',
        CHECK_AGENT,
        false,
      );
    }
    try {
      return await attempt(tunnel);
    } catch (error) {
      const other =
        error instanceof TransportError &&
        (repeatable || !error.mayHaveArrived) &&
        !signal.aborted &&
        (await this.tunnels.choose(this.cluster, tunnel));
      if (!other) {
        throw error;
      }
      return attempt(other);
    }
  }
}

function request(
  tunnel: Tunnel,
  { method, target, headers, body, node, signal }: TransportRequest,
): Promise<TransportResponse> {
  return new Promise((resolve, reject) => {
    const late = (mayHaveArrived: boolean): TransportError =>
      new TransportError(
        'reachable',
        'it did not answer in time',
        'Check that its API server is up',
        mayHaveArrived,
      );
    if (signal.aborted || !tunnel.takesCalls) {
      throw signal.aborted ? late(false) : lost(false);
    }
    const stream = tunnel.open(
      {
        ...headers,
        ...(node && { [TUNNEL_HEADERS.node]: node }),
        ...(body?.length && { 'content-length': body.length }),
        ':method': method,
        ':path': target,
      },
      Boolean(body?.length),
    );
    if (body?.length) {
      stream.end(body);
    }
    let answer: Readable | undefined;
    const cancel = (): void => {
      answer?.destroy(signal.reason);
      stream.close(constants.NGHTTP2_CANCEL);
      stream.destroy();
    };
    signal.addEventListener('abort', cancel);
    stream.once('close', () => {
      signal.removeEventListener('abort', cancel);
      if (!answer) {
        const wasRefused = stream.rstCode === constants.NGHTTP2_REFUSED_STREAM;
        reject(signal.aborted ? late(true) : lost(!wasRefused));
      }
    });
    stream.once('response', (head, _flags, rawHeaders: string[] = []) => {
      answer = bodyOf(stream);
      resolve({
        status: head[':status'] ?? 502,
        headers: distinctHeaders(rawHeaders),
        body: answer,
      });
    });
  });
}

/** Node ends a reset stream like a complete one. This turns the reset into an error, as it is over HTTP/1.1. */
function bodyOf(stream: ClientHttp2Stream): Readable {
  let isWhole = false;
  const body = new Readable({
    read: () => void stream.resume(),
    destroy(error, done) {
      if (!isWhole) {
        stream.close(constants.NGHTTP2_CANCEL);
        stream.destroy();
      }
      done(error);
    },
  }).on('error', () => {});
  stream
    .on('data', chunk => body.push(chunk) || stream.pause())
    .once('end', () => {
      isWhole = !stream.rstCode;
      if (isWhole) {
        body.push(null);
      }
    })
    .once('close', () => {
      if (!isWhole) {
        body.destroy(
          Object.assign(new Error('aborted'), { code: 'ECONNRESET' }),
        );
      }
    });
  return body;
}

/** Throws if the response is the agent's report that the call got no answer. */
function unlessFault(
  answer: TransportResponse,
  tunnel: Tunnel,
  node?: string,
): TransportResponse {
  const [code] = answer.headers[TUNNEL_HEADERS.fault] ?? [];
  if (code === undefined) {
    return answer;
  }
  answer.body.destroy();
  if (!node) {
    tunnel.faultAt = Date.now();
  }
  const { stage, what, mayHaveArrived } = TransportError.from(
    Object.assign(new Error(), {
      code: /^\w{1,60}$/.test(code) ? code : 'EIO',
    }),
    answer.headers[TUNNEL_HEADERS.unsent]?.[0] !== 'true',
  );
  const server = node ? `the log reader on ${node}` : 'its API server';
  throw new TransportError(
    stage,
    `its agent is connected, but gets no answer from ${server}: ${what}`,
    `Check that ${server} is up`,
    mayHaveArrived,
    code,
  );
}
