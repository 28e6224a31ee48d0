import { Json } from '@periscope/plugin-periscope-common';
import { hash } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { Cluster } from '../clusters/Cluster';
import { isHarmless } from '../clusters/transport/retryRules';
import { Transport } from '../clusters/transport/Transport';
import { TransportError } from '../clusters/transport/TransportError';
import {
  UpgradeRequest,
  UpgradeResponse,
} from '../clusters/transport/TransportRequest';
import { Access } from '../identity/accessOf';
import { HttpError } from '../util/HttpError';
import { Meters } from '../util/Meters';
import { ApiAnswer, ApiCall, isSuccess } from './ApiCall';
import { clusterError } from './clusterError';
import { parseAnswer, readAnswer } from './reading/readAnswer';
import { describeCall } from './request/describeCall';
import { outlineStatus } from './request/outlineBody';
import { busyAnswer, BusyError } from './retrying/BusyError';
import { sendWithRetries } from './retrying/sendWithRetries';
import { UnreachableError } from './UnreachableError';

/** The deadline for an answer's headers. The API server's own limit is 60 s. */
const ANSWER_DEADLINE_MS = 65_000;
const QUESTION_DEADLINE_MS = 10_000;
/** A command must not start long after the user asked for it. */
const UPGRADE_RETRY_WITHIN_MS = 6000;

const CREDENTIAL_REMEDIES: Record<string, string | undefined> = {
  eks: "Ask your platform team to give Periscope's IAM role an access entry on it",
  agent:
    "Ask your platform team to restart its agent, to renew the token of the agent's ServiceAccount",
};

type Transmit<Answer> = (
  request: Omit<UpgradeRequest, 'protocol'>,
) => Promise<Answer>;

/** One user on one cluster. The only code that writes a request's headers; it never leaves `gateway/`. */
export class ClusterSession {
  readonly #identity: string;

  constructor(
    readonly cluster: Cluster,
    readonly user: string,
    readonly access: Access,
    private readonly transport: Transport,
    private readonly meters: Meters,
    private readonly proofs?: {
      require(session: ClusterSession): Promise<void>;
    },
  ) {
    // With an empty user name, the server would run the call as Periscope's own credential.
    if (
      !user.startsWith('user:') ||
      access.groups.some(group => group.startsWith('system:'))
    ) {
      throw new Error(`Periscope does not call a cluster as "${user}"`);
    }
    this.#identity = hash(
      'sha256',
      JSON.stringify([cluster.name, cluster.endpoint.server, user, access]),
      'base64',
    );
  }

  /** A cache key that no other user, set of groups or server shares. */
  key(...parts: Array<string | undefined>): string {
    return this.#identity + JSON.stringify(parts);
  }

  /** A session as another user, only for the connection check and the proof of identity. Its calls wait for no proof. */
  as(user: string, access: Access): ClusterSession {
    return new ClusterSession(
      this.cluster,
      user,
      access,
      this.transport,
      this.meters,
    );
  }

  /** Asks the cluster about this identity's own permissions. */
  ask<T>(
    review: 'selfsubjectaccessreviews' | 'selfsubjectrulesreviews',
    spec: object,
  ): Promise<T> {
    return this.json({
      method: 'POST',
      path: `/apis/authorization.k8s.io/v1/${review}`,
      contentType: 'application/json',
      body: Buffer.from(JSON.stringify({ spec })),
      signal: AbortSignal.timeout(QUESTION_DEADLINE_MS),
      retryWithinMs: QUESTION_DEADLINE_MS,
    });
  }

  /** A read with a deadline of its own, for an answer that several callers may be waiting on. */
  probe<T>(path: string): Promise<T> {
    return this.json({
      method: 'GET',
      path,
      signal: AbortSignal.timeout(QUESTION_DEADLINE_MS),
      retryWithinMs: QUESTION_DEADLINE_MS,
    });
  }

  async send(call: ApiCall, auditId?: string): Promise<ApiAnswer> {
    // Through the proxy route, even a GET may reach a container, and it then has a record.
    const repeatable = call.isRelayed
      ? call.method === 'GET' && !auditId
      : isHarmless(call.method, call.path);
    const answer = await this.#reach(call, auditId, repeatable, request =>
      this.transport.send({
        ...request,
        method: call.method,
        body: call.body,
        isWatch: call.isWatch,
        node: call.node,
        repeatable,
      }),
    );
    if (isSuccess(answer.status) && isStream(call)) {
      this.meters.streaming(this.cluster.name, answer.body);
    }
    return answer;
  }

  /** Opens a WebSocket, or returns the cluster's error answer. */
  async upgrade(
    call: ApiCall,
    protocol: string,
    auditId: string,
  ): Promise<UpgradeResponse> {
    const answer = await this.#reach(
      { retryWithinMs: UPGRADE_RETRY_WITHIN_MS, ...call },
      auditId,
      false,
      request => this.transport.upgrade({ ...request, protocol }),
    );
    if ('socket' in answer) {
      const lifetime = new PassThrough();
      answer.socket.once('close', () => lifetime.destroy());
      this.meters.streaming(this.cluster.name, lifetime);
    }
    return answer;
  }

  async #reach<Answer extends UpgradeResponse>(
    call: ApiCall,
    auditId: string | undefined,
    repeatable: boolean,
    transmit: Transmit<Answer>,
  ): Promise<Answer | ApiAnswer> {
    try {
      await this.proofs?.require(this);
    } catch (error) {
      if (error instanceof BusyError) {
        return busyAnswer(error.message);
      }
      throw error;
    }
    const attempt = (): Promise<Answer> =>
      this.#attempt(call, auditId, transmit);
    // kubectl retries by itself, and a node's log reader has the API server to fall back on.
    return call.isRelayed || call.node
      ? attempt()
      : sendWithRetries(this, call, repeatable, attempt);
  }

  async #attempt<Answer extends UpgradeResponse>(
    call: ApiCall,
    auditId: string | undefined,
    transmit: Transmit<Answer>,
  ): Promise<Answer> {
    // Written out again from what was parsed, so the server sees exactly the query that was described.
    const query = call.query?.toString();
    // The signals are joined by hand: AbortSignal.any would be one of the slowest steps of a small read.
    const over = new AbortController();
    const end = (): void => over.abort(call.signal?.reason);
    const release = (): void => call.signal?.removeEventListener('abort', end);
    const timer = setTimeout(end, ANSWER_DEADLINE_MS);
    call.signal?.addEventListener('abort', end);
    if (call.signal?.aborted) {
      end();
    }
    let answer: Answer;
    try {
      answer = await transmit({
        target: query ? `${call.path}?${query}` : call.path,
        headers: this.#headers(call, auditId),
        signal: over.signal,
      });
    } catch (error) {
      release();
      this.meters.called(this.cluster.name, call.method);
      if (!(error instanceof TransportError)) {
        throw error;
      }
      const { stage, what, remedy, mayHaveArrived, code } = error;
      throw new UnreachableError(this.cluster.name, {
        stage,
        what,
        remedy,
        mayHaveArrived,
        code,
        hasConnected: mayHaveArrived,
      });
    } finally {
      clearTimeout(timer);
    }

    this.meters.called(this.cluster.name, call.method, answer.status);
    if ('body' in answer) {
      answer.body.once('close', release);
    } else {
      release();
    }

    // Passed on, a 401 would tell the client that its own sign-in had failed. Behind a proxy subresource, it is
    // the container's own answer.
    if (
      answer.status === 401 &&
      'body' in answer &&
      describeCall(call).target?.subresource !== 'proxy'
    ) {
      answer.body.destroy();
      throw new UnreachableError(this.cluster.name, {
        stage: 'credential',
        what: "it does not accept Periscope's credential",
        remedy:
          CREDENTIAL_REMEDIES[this.cluster.endpoint.credential.backend] ??
          'Ask your platform team to renew the token or certificate',
        mayHaveArrived: false,
      });
    }
    return answer;
  }

  /** The whole body of an answer that is not a stream. */
  read({ body }: ApiAnswer): Promise<Buffer> {
    return readAnswer(this, body);
  }

  /** Sends a call that needs no record, and reads its answer. */
  async json<T>(call: ApiCall, auditId?: string): Promise<T> {
    return this.parse(await this.send(call, auditId));
  }

  /** The body of a successful answer. Any other is thrown, as an `HttpError` with the cause and the remedy. */
  async content(answer: ApiAnswer): Promise<Buffer> {
    const bytes = await this.read(answer);
    if (!isSuccess(answer.status)) {
      throw this.errorFor(answer.status, outlineStatus(bytes));
    }
    return bytes;
  }

  /** Like `content`, but parsed. */
  async parse<T>(
    answer: ApiAnswer,
    parseJson?: (text: string) => Json,
  ): Promise<T> {
    return (await parseAnswer(
      this,
      await this.content(answer),
      parseJson,
    )) as T;
  }

  errorFor(status: number, body: unknown): HttpError {
    return clusterError(
      status,
      body,
      this.cluster.name,
      this.access,
      this.user,
    );
  }

  #headers(call: ApiCall, auditId?: string): Record<string, string | string[]> {
    const { mode, groups } = this.access;
    return {
      'user-agent': 'periscope',
      ...(mode !== 'shared' && { 'impersonate-user': this.user }),
      ...(groups.length > 0 && { 'impersonate-group': groups }),
      accept: call.accept ?? 'application/json',
      ...(call.acceptEncoding && { 'accept-encoding': call.acceptEncoding }),
      ...(call.contentType && { 'content-type': call.contentType }),
      ...(auditId && { 'audit-id': auditId }),
    };
  }
}

function isStream({ query }: ApiCall): boolean {
  return ['watch', 'follow'].some(key =>
    /^(1|true)$/.test(query?.get(key) ?? ''),
  );
}
