import {
  ListingSubject,
  LiveMessage,
  toError,
} from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { clustersOfService, Gateway, knownState } from '../../../core/gateway';
import { accessOf } from '../../../core/identity/accessOf';
import {
  LiveLink,
  LiveSubscription,
} from '../../../core/identity/LiveSubscription';
import { statusOf } from '../../../core/util/HttpError';
import { kindKeys, Listings } from '../Listings';
import { LikelyChanges } from '../problems/LikelyChanges';
import { NOTHING } from '../view/ServiceView';
import { ClusterFollower } from './ClusterFollower';

export interface WorkloadServices {
  listings: Listings;
  gateway: Gateway;
  likelyChanges: LikelyChanges;
}

const listingSubject: z.ZodType<ListingSubject> = z.union([
  z.object({ cluster: z.string().max(253), ...kindKeys }),
  z.object({
    entityRef: z.string().max(512),
    healthOnly: z.boolean().optional(),
  }),
]);

/** One listing, for one page. */
export class WorkloadSubscription implements LiveSubscription {
  private readonly subject: ListingSubject;
  #stop = new AbortController();
  #followers: ClusterFollower[] = [];
  /** The opening messages of the current run, until the socket takes them. */
  #opening: LiveMessage[] = [];
  #basis = '';
  #isClosed = false;

  constructor(
    request: object,
    private readonly socket: LiveLink,
    private readonly services: WorkloadServices,
  ) {
    this.subject = listingSubject.parse(request);
  }

  get itemCount(): number {
    return this.#followers.reduce((sum, { itemCount }) => sum + itemCount, 0);
  }

  /** Starts; and starts again from nothing if the service, its clusters or the user's access have changed. */
  async check(): Promise<void> {
    const { services, socket } = this;
    const { id } = socket;
    const caller = socket.caller();
    const { user } = caller;
    try {
      const { clusters: all, ...plan } = await services.listings.plan(
        caller,
        this.subject,
      );
      const { scope } = plan;
      const { clusters, unknown } = clustersOfService(all, scope);
      const basis = [
        scope,
        user.permissions,
        clusters.map(c => [c.name, c.title, c.endpoint, accessOf(user, c)]),
      ];
      const opening: LiveMessage[] = [
        {
          type: 'service',
          id,
          scope,
          clusters: [...clusters.map(c => knownState(user, c)), ...unknown],
        },
        ...unknown.map(state => ({
          type: 'cluster' as const,
          id,
          cluster: { ...state, ...NOTHING },
          removed: [],
        })),
      ];
      if (this.#restart(basis, opening)) {
        const { signal } = this.#stop;
        this.#followers = clusters.map(
          cluster =>
            new ClusterFollower(cluster, {
              ...services,
              ...socket,
              ...plan,
              signal,
            }),
        );
        this.#followers.forEach(follower => void follower.run());
      }
    } catch (error) {
      const status = statusOf(error);
      const message =
        status === 500
          ? 'The service could not be read from the catalog. Try again.'
          : toError(error).message;
      this.#restart(
        [status, message],
        [{ type: 'error', id, status, message }],
      );
    }
  }

  takeMessages(): LiveMessage[] {
    const changes = this.#followers.flatMap(
      follower => follower.takeChanges() ?? [],
    );
    return [
      ...this.#opening.splice(0),
      ...changes.map(change => ({
        type: 'cluster' as const,
        id: this.socket.id,
        ...change,
      })),
    ];
  }

  close(): void {
    this.#isClosed = true;
    this.#stop.abort();
  }

  #restart(basis: unknown, opening: LiveMessage[]): boolean {
    if (this.#isClosed || JSON.stringify(basis) === this.#basis) {
      return false;
    }
    this.#stop.abort();
    this.#stop = new AbortController();
    this.#followers = [];
    this.#basis = JSON.stringify(basis);
    this.#opening = opening;
    this.socket.onChange();
    return true;
  }
}
