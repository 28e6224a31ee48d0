import {
  exchangeWithRetries,
  isHarmless,
  Retries,
  WholeAnswer,
} from '@internal/periscope-connections';
import {
  Json,
  KubernetesGet,
  listInPages,
  textAt,
} from '@periscope/plugin-periscope-common';
import { ClientRequest, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { CliError, EXIT } from '../CliError';

const TIMEOUT_MS = 120_000;
const RETRY_WITHIN_MS = 60_000;
const MAX_ANSWER_BYTES = 128 * 1024 * 1024;
const READS_AT_ONCE = 8;

/** A way to a cluster: the portal's proxy route, or a kubeconfig. */
export interface Transport {
  /** Names the cluster for the user. */
  title: string;
  open(
    method: string,
    path: string,
    headers: OutgoingHttpHeaders,
  ): Promise<ClientRequest>;
  unreachable(error: NodeJS.ErrnoException): CliError;
  explain(status: number, body: string): string;
}

/** An answer that is not a success. */
export class ApiError extends CliError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(
      [409, 422].includes(status)
        ? EXIT.notInOrder
        : CliError.ofStatus(status, message).exitCode,
      message,
    );
  }
}

/** Returns a `catch` handler that turns these HTTP statuses into undefined. */
export function ignoring(...statuses: number[]): (error: Error) => undefined {
  return error => {
    if (error instanceof ApiError && statuses.includes(error.status)) {
      return undefined;
    }
    throw error;
  };
}

/** Maps the items with limited concurrency. The results keep the items' order. */
export async function fewAtATime<T, R>(
  items: T[],
  read: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  for (let i = 0; i < items.length; i += READS_AT_ONCE) {
    const batch = items.slice(i, i + READS_AT_ONCE);
    results.push(...(await Promise.all(batch.map(read))));
  }
  return results;
}

export class KubeApi {
  constructor(private readonly transport: Transport) {}

  get title(): string {
    return this.transport.title;
  }

  readonly getIfAllowed: KubernetesGet = (path, query) =>
    this.call('GET', query.size > 0 ? `${path}?${query}` : path).catch(
      ignoring(403, 404),
    );

  /** Lists every matching object or throws, because a partial list could cause objects to be pruned wrongly. */
  async list(path: string, labelSelector: string): Promise<Json[]> {
    const { items, state } = await listInPages(
      (_, query) => this.call('GET', `${path}?${query}`),
      path,
      { labelSelector, keep: item => item },
    );
    if (state !== 'complete') {
      throw new CliError(
        EXIT.unavailable,
        `${path} has more than ${items.length} objects with ${labelSelector}, which is too many.`,
      );
    }
    return items;
  }

  /** Returns false only if the cluster responds with 404, and undefined if the user may not read the path. */
  async exists(path: string): Promise<boolean | undefined> {
    return this.call('GET', path)
      .catch(ignoring(404))
      .then(found => found !== undefined, ignoring(403));
  }

  async call(method: string, path: string, body?: Json): Promise<Json> {
    const payload = body === undefined ? undefined : JSON.stringify(body);
    const headers = {
      accept: 'application/json',
      ...(payload && {
        'content-type': 'application/json',
        // Node sends a DELETE's body only with its length.
        'content-length': Buffer.byteLength(payload),
      }),
    };
    const { status, text } = await exchangeWithRetries(
      new Retries({
        isHarmless: isHarmless(method, path),
        withinMs: RETRY_WITHIN_MS,
      }),
      async () =>
        exchange(await this.transport.open(method, path, headers), payload),
    ).catch(error => {
      throw error instanceof CliError
        ? error
        : this.transport.unreachable(error);
    });
    if (status === 429 && !parseJson(text)) {
      throw new ApiError(
        status,
        `The server of ${this.title} is busy, and is rejecting requests. Try again in a moment.`,
      );
    }
    if (status >= 300) {
      throw new ApiError(status, this.transport.explain(status, text));
    }
    const answer = parseJson(text);
    if (!textAt(answer, 'kind')) {
      throw new CliError(
        EXIT.unavailable,
        `The answer of ${this.title} is not Kubernetes'. Check that its URL is not that of a sign-in page.`,
      );
    }
    return answer;
  }
}

export function parseJson(text: string): Json {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

async function exchange(
  request: ClientRequest,
  payload: string | undefined,
): Promise<WholeAnswer> {
  const timer = setTimeout(
    () => request.destroy(new Error(`no answer in ${TIMEOUT_MS / 1000} s`)),
    TIMEOUT_MS,
  );
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request.on('response', resolve).on('error', reject).end(payload),
    );
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response) {
      size += chunk.length;
      if (size > MAX_ANSWER_BYTES) {
        throw new Error('its answer is larger than 128 MiB');
      }
      chunks.push(chunk);
    }
    const text = Buffer.concat(chunks).toString();
    return {
      status: response.statusCode ?? 502,
      retryAfter: response.headers['retry-after'],
      text,
    };
  } finally {
    clearTimeout(timer);
  }
}
