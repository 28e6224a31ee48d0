import { LRUCache } from 'lru-cache';
import { ApiError, ApiServer } from '../cluster/ApiServer';
import { TokenFile } from '../cluster/TokenFile';
import { readerAudience } from '../nodeLogs/protocol';

/** The shortest token lifetime that Kubernetes allows. */
const TOKEN_SECONDS = 600;
/** A reader checks the token again while a log is open, and the log is then opened anew. */
const REUSE_MS = 2 * 60_000;
const MAX_NODES = 5000;

/** Tokens of the agent's own ServiceAccount, each of which only one node's reader takes. */
export class ReaderTokens {
  readonly #byNode = new LRUCache<string, Promise<string | undefined>>({
    max: MAX_NODES,
    ttl: REUSE_MS,
  });
  readonly #forAnyNode: TokenFile;

  /**
   * `file` has a token that every reader accepts. It is for charts before 0.2, which do not let the agent create
   * tokens.
   */
  constructor(
    private readonly api: Pick<ApiServer, 'json' | 'namespace' | 'account'>,
    file: string,
  ) {
    this.#forAnyNode = new TokenFile(file);
  }

  async headerFor(node: string): Promise<string> {
    let making = this.#byNode.get(node);
    if (!making) {
      making = this.#make(node);
      this.#byNode.set(node, making);
      making.catch(() => this.#byNode.delete(node));
    }
    return (await making) ?? this.#forAnyNode.header();
  }

  async #make(node: string): Promise<string | undefined> {
    const { namespace, account } = this.api;
    try {
      const { status } = await this.api.json<{ status: { token: string } }>(
        'POST',
        `/api/v1/namespaces/${namespace}/serviceaccounts/${account}/token`,
        {
          spec: {
            audiences: [readerAudience(node)],
            expirationSeconds: TOKEN_SECONDS,
          },
        },
      );
      return `Bearer ${status.token}`;
    } catch (error) {
      if (error instanceof ApiError && error.status === 403) {
        return undefined;
      }
      throw error;
    }
  }
}
