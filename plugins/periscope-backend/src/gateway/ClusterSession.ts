import { Tier, tierGroup } from '@periscope/plugin-periscope-common';
import getRawBody from 'raw-body';
import { Cluster } from '../clusters/Cluster';
import { HttpsTransport } from '../clusters/transport/HttpsTransport';
import { TransportError } from '../clusters/transport/TransportError';
import { HttpError } from '../lib/HttpError';
import { ApiAnswer, ApiCall, isSuccess } from './ApiCall';
import { clusterRefusal } from './clusterRefusal';
import { decodeBody } from './request/decodeBody';
import { describeCall } from './request/describeCall';

/** For an answer's head, and again for a body that is read whole. The API server's own limit is 60 s. */
const ANSWER_DEADLINE_MS = 65_000;
const READ_DEADLINE_MS = 15_000;
const MAX_ANSWER_BYTES = 32 * 1024 * 1024;

/** The cluster gave no usable answer. */
export class UnreachableError extends HttpError {
  readonly #mayHaveArrived: boolean;

  constructor(cluster: string, why: string, mayHaveArrived: boolean) {
    super(502, `Cannot reach ${cluster}: ${why}.`);
    this.#mayHaveArrived = mayHaveArrived;
  }

  get mayHaveArrived(): boolean {
    return this.#mayHaveArrived;
  }
}

/** One person on one cluster. The only code that writes a request's headers; it never leaves `gateway/`. */
export class ClusterSession {
  constructor(
    readonly cluster: Cluster,
    readonly user: string,
    readonly tier: Tier,
    private readonly transport: HttpsTransport,
  ) {
    // With an empty user name, the server would run the call as Periscope's own credential.
    if (!user.startsWith('user:')) {
      throw new Error(`Refusing to call a cluster as "${user}"`);
    }
  }

  /** A cache key that no other person, tier or server shares. */
  key(...parts: Array<string | undefined>): string {
    const { name, endpoint } = this.cluster;
    return JSON.stringify([name, endpoint.server, this.user, this.tier, parts]);
  }

  async send(call: ApiCall, auditId?: string): Promise<ApiAnswer> {
    // Written out again from what was parsed, so the server sees exactly the query that was described.
    const query = call.query?.toString();
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), ANSWER_DEADLINE_MS);
    let answer: ApiAnswer;
    try {
      answer = await this.transport.send({
        method: call.method,
        target: query ? `${call.path}?${query}` : call.path,
        headers: this.#headers(call, auditId),
        body: call.body,
        repeatable: call.method === 'GET' && !auditId,
        signal: call.signal
          ? AbortSignal.any([call.signal, late.signal])
          : late.signal,
      });
    } catch (error) {
      throw error instanceof TransportError
        ? this.#unreachable(error.message, error.mayHaveArrived)
        : error;
    } finally {
      clearTimeout(timer);
    }

    // Passed on, a 401 would tell the client that its own sign-in had failed. Behind a proxy subresource, it is
    // the container's own answer.
    if (
      answer.status === 401 &&
      describeCall(call).target?.subresource !== 'proxy'
    ) {
      answer.body.destroy();
      throw this.#unreachable(
        "it does not accept Periscope's credential. Ask your platform team to renew the token",
        false,
      );
    }
    return answer;
  }

  /** The whole body of an answer that is not a stream. */
  async read({ body }: ApiAnswer): Promise<Buffer> {
    const timer = setTimeout(() => body.destroy(), READ_DEADLINE_MS);
    try {
      return await getRawBody(body, { limit: MAX_ANSWER_BYTES });
    } catch {
      body.destroy();
      throw this.#unreachable(
        `its answer was cut off, too slow, or larger than ${MAX_ANSWER_BYTES >> 20} MiB`,
        true,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  /** Sends a call that needs no record, and reads its answer. */
  async json<T>(call: ApiCall, auditId?: string): Promise<T> {
    return this.parse(await this.send(call, auditId));
  }

  /** The object in an answer. A refusal is thrown, as an `HttpError` with the cause and the remedy. */
  async parse<T>(
    answer: ApiAnswer,
    parseJson: (text: string) => T = JSON.parse,
  ): Promise<T> {
    const bytes = await this.read(answer);
    if (!isSuccess(answer.status)) {
      throw this.refusal(answer.status, decodeBody(bytes, undefined));
    }
    try {
      return parseJson(bytes.toString());
    } catch {
      throw this.#unreachable(
        "its answer is not JSON. Check that the catalog entity has an API server's URL",
        true,
      );
    }
  }

  refusal(status: number, body: unknown): HttpError {
    return clusterRefusal(status, body, this.cluster.name, this.tier);
  }

  #headers(call: ApiCall, auditId?: string): Record<string, string | string[]> {
    return {
      'user-agent': 'periscope',
      'impersonate-user': this.user,
      'impersonate-group': [tierGroup(this.tier)],
      accept: call.accept ?? 'application/json',
      ...(call.acceptEncoding && { 'accept-encoding': call.acceptEncoding }),
      ...(call.contentType && { 'content-type': call.contentType }),
      ...(auditId && { 'audit-id': auditId }),
    };
  }

  #unreachable(why: string, mayHaveArrived: boolean): UnreachableError {
    return new UnreachableError(this.cluster.name, why, mayHaveArrived);
  }
}
