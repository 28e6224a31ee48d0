import { LRUCache } from 'lru-cache';
import { HttpError } from '../util/HttpError';
import { ImpersonationError } from './clusterError';
import type { ClusterSession } from './ClusterSession';
import { IdentityMismatchError, proveIdentity } from './proveIdentity';
import { BusyError } from './retrying/BusyError';
import { UnreachableError } from './UnreachableError';

/** A proof that is older than this is renewed in the background of the next call. */
const FRESH_MS = 60_000;
/** A proof that is older than this is renewed before the next call is sent. */
const TRUSTED_MS = 5 * 60_000;
const MAX_KEPT = 50_000;

/** Caches, per cluster and user, the proof that the cluster sees the identity that Periscope sends. */
export class IdentityProofs {
  readonly #provedAt = new LRUCache<string, number>({
    max: MAX_KEPT,
    ttl: TRUSTED_MS,
  });
  /** By cluster. A mismatch for one user invalidates the proofs of all users. */
  readonly #mismatchAt = new LRUCache<string, number>({
    max: MAX_KEPT,
    ttl: TRUSTED_MS,
  });
  readonly #underWay = new Map<string, Promise<void>>();

  /** Resolves once a call may be sent. If it rejects, nothing was. */
  async require(session: ClusterSession): Promise<void> {
    if (session.access.mode === 'shared') {
      return;
    }
    const provedAt = this.#provedAt.get(session.key()) ?? -Infinity;
    if (provedAt <= (this.#mismatchAt.get(session.cluster.name) ?? -Infinity)) {
      await this.#prove(session);
    } else if (performance.now() - provedAt > FRESH_MS) {
      this.#prove(session).catch(() => {});
    }
  }

  /** Makes a new proof, ignoring the cache. */
  async check(session: ClusterSession): Promise<void> {
    const startedAt = performance.now();
    try {
      await proveIdentity(session.as(session.user, session.access));
      this.#provedAt.set(session.key(), startedAt);
    } catch (error) {
      if (error instanceof IdentityMismatchError) {
        this.#mismatchAt.set(session.cluster.name, performance.now());
      }
      throw error;
    }
  }

  #prove(session: ClusterSession): Promise<void> {
    const key = session.key();
    const proving =
      this.#underWay.get(key) ??
      this.#checkBeforeCall(session).finally(() => this.#underWay.delete(key));
    this.#underWay.set(key, proving);
    return proving;
  }

  async #checkBeforeCall(session: ClusterSession): Promise<void> {
    const { name } = session.cluster;
    try {
      await this.check(session);
    } catch (error) {
      // The cluster has read the headers, and will deny the call itself in the same words.
      if (error instanceof ImpersonationError) {
        return;
      }
      if (error instanceof UnreachableError) {
        throw new UnreachableError(name, {
          ...error.fault,
          mayHaveArrived: false,
        });
      }
      throw error instanceof HttpError && !(error instanceof BusyError)
        ? new UnreachableError(name, {
            what: `it did not confirm who you are (${error.message})`,
            remedy: 'Try again',
            mayHaveArrived: false,
          })
        : error;
    }
  }
}
