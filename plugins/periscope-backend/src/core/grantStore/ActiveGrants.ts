import { LoggerService } from '@backstage/backend-plugin-api';
import {
  GRANT_READ_INTERVAL_MS,
  TIERS,
} from '@periscope/plugin-periscope-common';
import { ElevationRule } from '../config/elevationSettings';
import { HeldGrant } from '../identity/accessOf';
import { User } from '../identity/UserResolver';
import { withDeadline } from '../util/withDeadline';
import { GrantStore } from './GrantStore';
import { rulesCovering } from './rules';
import { StoredGrant } from './StoredGrant';

/** How long a read of the store is trusted. One failed read ends no shell; a longer outage suspends every grant. */
const TRUSTED_FOR_MS = 10_000;
const READ_DEADLINE_MS = 5000;

/** This replica's copy of the active grants, so that no call waits for the database. */
export class ActiveGrants {
  #byRequester = new Map<string, StoredGrant[]>();
  /** When the latest successful read began, by a monotonic clock. */
  #readAt = -Infinity;
  /** By requester, the ids of the grants that the listeners know of. */
  #announced = new Map<string, string>();
  readonly #listeners: Array<(requester: string) => void> = [];
  readonly #beingVoided = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #isFailing = false;

  constructor(
    private readonly store: GrantStore,
    private readonly rules: ElevationRule[],
    private readonly logger: LoggerService,
  ) {}

  async start(): Promise<void> {
    if (this.rules.length === 0) {
      return;
    }
    let isReading = false;
    this.#timer = setInterval(async () => {
      if (!isReading) {
        isReading = true;
        await this.refresh();
        isReading = false;
      }
    }, GRANT_READ_INTERVAL_MS).unref();
    await this.refresh();
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  /** Calls back, by the next read of the store, when a user's grant has begun or ended. */
  onChange(listener: (requester: string) => void): void {
    this.#listeners.push(listener);
  }

  /**
   * The grants that the user, with the groups they have now, still qualifies for. Any other is ended for good if the
   * catalog's answer is certain, and otherwise only suspended. The catalog may be in mid-refresh, and a token that
   * lacks the group may be older than the one that made the request.
   */
  heldBy({ ref, groups, groupsFrom, isSettled }: User): HeldGrant[] {
    return this.#inForce(ref).flatMap(grant => {
      const { id, cluster, tier, reason, endsMs } = grant;
      const claim = { ...grant, requesterGroups: groups };
      if (rulesCovering(this.rules, claim).length === 0) {
        if (groupsFrom === 'catalog' && isSettled) {
          this.#makeVoid(id);
        }
        return [];
      }
      return {
        ...{ id, cluster, tier, reason },
        expiresAt: new Date(endsMs).toISOString(),
        isInForce: () => this.#inForce(ref).some(other => other.id === id),
      };
    });
  }

  /** The grants of all users that are in force on a cluster, including suspended ones. */
  on(cluster: string): StoredGrant[] {
    return [...this.#byRequester.keys()]
      .flatMap(requester => this.#inForce(requester))
      .filter(grant => grant.cluster === cluster);
  }

  /** Never rejects. */
  async refresh(): Promise<void> {
    const startedAt = performance.now();
    try {
      const active = await withDeadline(
        this.store.open({ state: 'active' }),
        READ_DEADLINE_MS,
      );
      // A slow read must not bring back what a later one found revoked.
      if (startedAt > this.#readAt) {
        this.#byRequester = byRequester(active);
        this.#readAt = startedAt;
      }
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) {
        this.logger.error(
          `Cannot read the grants. In ${TRUSTED_FOR_MS / 1000} seconds, no grant is in force until they can be read: ${error}`,
        );
      }
      this.#isFailing = true;
    }
    this.#announce();
  }

  #inForce(requester: string): StoredGrant[] {
    const grants = this.#byRequester.get(requester);
    return grants && performance.now() - this.#readAt < TRUSTED_FOR_MS
      ? grants.filter(({ endsMs }) => Date.now() < endsMs)
      : [];
  }

  #announce(): void {
    const before = this.#announced;
    this.#announced = new Map(
      [...this.#byRequester.keys()].map(requester => [
        requester,
        this.#inForce(requester)
          .map(({ id }) => id)
          .join(),
      ]),
    );
    for (const requester of new Set([
      ...before.keys(),
      ...this.#announced.keys(),
    ])) {
      if (before.get(requester) !== this.#announced.get(requester)) {
        this.#listeners.forEach(listener => listener(requester));
      }
    }
  }

  #makeVoid(id: string): void {
    if (!this.#beingVoided.has(id)) {
      this.#beingVoided.add(id);
      this.store
        .makeVoid(id, 'No rule allows the grant any more')
        .then(() => this.refresh())
        .catch(error =>
          this.logger.warn(`Cannot end the grant ${id}: ${error}`),
        )
        .finally(() => this.#beingVoided.delete(id));
    }
  }
}

/** Groups grants by requester, in the order that `UserWithGrants.activeGrants` requires. */
function byRequester(grants: StoredGrant[]): Map<string, StoredGrant[]> {
  const sorted = grants.toSorted(
    (a, b) =>
      TIERS.indexOf(b.tier) - TIERS.indexOf(a.tier) || b.endsMs - a.endsMs,
  );
  const grouped = new Map<string, StoredGrant[]>();
  for (const grant of sorted) {
    grouped.set(grant.requester, [
      ...(grouped.get(grant.requester) ?? []),
      grant,
    ]);
  }
  return grouped;
}
