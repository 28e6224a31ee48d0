import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';
import { ApiServer } from '../../cluster/ApiServer';
import { messageOf } from '../../log';
import { READER_NAME } from '../protocol';
import { RequestError } from '../RequestError';

const LIFE_MS = 30_000;
const MAX_KEPT = 5000;

export interface Subject {
  user: string;
  groups: string[];
  uid?: string;
  extra?: Record<string, string[]>;
}

export interface Action {
  verb: string;
  group: string;
  resource: string;
  subresource?: string;
  namespace?: string;
  name: string;
}

interface TokenStatus {
  authenticated?: boolean;
  audiences?: string[];
  user?: Partial<Omit<Subject, 'user'>> & { username?: string };
}

interface AccessStatus {
  allowed?: boolean;
  denied?: boolean;
  evaluationError?: string;
}

/** Caches the API server's token and access reviews. A review that fails results in a 500, and is not cached. */
export class Reviews {
  readonly #decisions: LRUCache<string, Promise<unknown>>;

  constructor(
    private readonly api: Pick<ApiServer, 'json'>,
    readonly lifeMs = LIFE_MS,
    private readonly audience = READER_NAME,
  ) {
    this.#decisions = new LRUCache({ max: MAX_KEPT, ttl: lifeMs });
  }

  /** Returns the token's owner, or undefined if the token is invalid or not meant for this reader. */
  ownerOf(token: string): Promise<Subject | undefined> {
    return this.#review(
      'authentication.k8s.io/v1/tokenreviews',
      { token, audiences: [this.audience] },
      ({ authenticated, audiences, user = {} }: TokenStatus) => {
        const { username, groups = [], uid, extra } = user;
        // An authenticator without audience support accepts the token, but returns no audiences.
        return authenticated && username && audiences?.includes(this.audience)
          ? { user: username, groups, uid, extra }
          : undefined;
      },
    );
  }

  allows(subject: Subject, action: Action): Promise<boolean> {
    return this.#review(
      'authorization.k8s.io/v1/subjectaccessreviews',
      { ...subject, resourceAttributes: action },
      ({ allowed, denied, evaluationError }: AccessStatus) => {
        if (!allowed && !denied && evaluationError) {
          throw new Error(evaluationError);
        }
        return allowed === true;
      },
    );
  }

  #review<Status, Decision>(
    resource: string,
    spec: object,
    decide: (status: Status) => Decision,
  ): Promise<Decision> {
    const key = hash('sha256', JSON.stringify([resource, spec]));
    const known = this.#decisions.get(key) as Promise<Decision> | undefined;
    if (known) {
      return known;
    }
    const decision = this.api
      .json<{ status: Status }>('POST', `/apis/${resource}`, { spec })
      .then(({ status }) => decide(status))
      .catch(error => {
        this.#decisions.delete(key);
        throw new RequestError(
          500,
          `Cannot review access: ${messageOf(error)}`,
        );
      });
    this.#decisions.set(key, decision);
    return decision;
  }
}
