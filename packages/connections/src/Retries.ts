import { setTimeout as sleep } from 'node:timers/promises';

/** As in client-go. */
const MAX_RETRIES = 10;
/** Fewer than client-go's ten, so that a load balancer with no server behind it is reported while the user waits. */
const MAX_RETRIES_AFTER_CUT = 3;
const PAUSE_AFTER_CUT_MS = 200;
/** Calls that were rejected together must not return together. */
const MAX_JITTER_MS = 400;

/** The connection broke before the answer began. */
const CUT = /^(ECONNRESET|EPIPE|ERR_HTTP2_\w*(STREAM|SESSION)\w*)$/;
/** The two 503s that the API server sends before it has looked at a request. */
const NOT_SERVING =
  /apiserver is shutting down|before all known HTTP paths have been installed/;
/** A review is a POST that stores nothing. */
const REVIEW =
  /^\/apis\/(authentication|authorization)\.k8s\.io\/v1\/(namespaces\/[^/]+\/)?[a-z]+reviews$/;

/** Whether a call changes nothing, so that sending it twice does no harm. */
export function isHarmless(method: string, path: string): boolean {
  return method === 'GET' || (method === 'POST' && REVIEW.test(path));
}

/** The pause that an answer asks for. Like client-go, this reads only whole seconds, and only on a 429 or a 5xx. */
export function retryAfterMs(
  status: number,
  retryAfter: string | undefined,
): number | undefined {
  return (status === 429 || status >= 500) && /^\d{1,9}$/.test(retryAfter ?? '')
    ? Number(retryAfter) * 1000
    : undefined;
}

/**
 * Decides whether one call is sent again. Each method waits, and then resolves to true if it should be.
 *
 * client-go also repeats a write after any 5xx with `Retry-After`. The server sends that when etcd times out, though the
 * write may have been stored, so here a write is repeated only if the server says that it did nothing.
 */
export class Retries {
  readonly #lastStartAt: number;
  #retries = 0;
  #cuts = 0;

  constructor(
    private readonly call: {
      isHarmless: boolean;
      /** No attempt starts later than this after the first. A pause that would end later is not begun. */
      withinMs: number;
      signal?: AbortSignal;
    },
  ) {
    this.#lastStartAt = performance.now() + call.withinMs;
  }

  async afterAnswer(
    status: number,
    retryAfter: string | undefined,
    body: string | Buffer,
  ): Promise<boolean> {
    const ms = retryAfterMs(status, retryAfter);
    return (
      ms !== undefined &&
      (this.call.isHarmless ||
        status === 429 ||
        (status === 503 && NOT_SERVING.test(String(body.slice(0, 1000))))) &&
      this.#pause(ms)
    );
  }

  async afterError(code: string | undefined): Promise<boolean> {
    return (
      this.call.isHarmless &&
      CUT.test(code ?? '') &&
      this.#cuts < MAX_RETRIES_AFTER_CUT &&
      this.#pause(PAUSE_AFTER_CUT_MS * this.#cuts++)
    );
  }

  async #pause(ms: number): Promise<boolean> {
    const spareMs = this.#lastStartAt - performance.now() - ms;
    if (spareMs < 0 || ++this.#retries > MAX_RETRIES) {
      return false;
    }
    const jitterMs = Math.random() * Math.min(MAX_JITTER_MS, spareMs, ms + 50);
    const { signal } = this.call;
    return sleep(ms + jitterMs, true, { signal }).catch(() => false);
  }
}
