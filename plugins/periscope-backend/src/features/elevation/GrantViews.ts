import { NotFoundError } from '@backstage/errors';
import {
  BorrowStatus,
  GRANT_STEPS,
  GrantPage,
  TierGrant,
} from '@periscope/plugin-periscope-common';
import { Cluster } from '../../core/clusters/Cluster';
import {
  ElevationRule,
  EVERY_CLUSTER,
} from '../../core/config/elevationSettings';
import { overlap } from '../../core/grantStore/rules';
import { StoredGrant } from '../../core/grantStore/StoredGrant';
import { User } from '../../core/identity/UserResolver';
import { ElevationServices } from './ElevationServices';
import { tiersOffered } from './offers';
import { isVisible, Standing, whyNotStep } from './whyNotStep';

const MAX_OTHERS = 200;

/** Grants as one user may see them: their own, and those that they may approve. */
export class GrantViews {
  static async of(
    user: User,
    services: ElevationServices,
  ): Promise<GrantViews> {
    const { clusters } = await services.registry.snapshot();
    return new GrantViews(user, clusters, services);
  }

  private readonly rules: ElevationRule[];
  /** The clusters that the rules name in which the user is an approver. */
  private readonly approvesOn: string[];

  private constructor(
    private readonly user: User,
    private readonly clusters: Cluster[],
    private readonly services: ElevationServices,
  ) {
    this.rules = services.grants.settings.rules;
    this.approvesOn = this.rules
      .filter(({ approvers }) => overlap(approvers, user.groups))
      .flatMap(rule => rule.clusters);
  }

  async status(): Promise<Omit<BorrowStatus, 'isOn' | 'now'>> {
    const { user, rules } = this;
    const isApprover = this.approvesOn.length > 0;
    const open = await this.services.grants.store.open(
      isApprover ? {} : { requester: user.ref },
    );
    const items = this.#visible(open);
    return {
      offers: this.clusters
        .map(place => ({
          cluster: place.name,
          tiers: tiersOffered(rules, user, place),
        }))
        .filter(({ tiers }) => tiers.length > 0),
      isApprover,
      own: items.filter(({ borrower }) => borrower === user.ref),
      others: items
        .filter(({ borrower }) => borrower !== user.ref)
        .slice(0, MAX_OTHERS),
    };
  }

  /** A page of grants, newest first. A page may be short even if it is not the last. */
  async page(limit: number, cursor?: number): Promise<GrantPage> {
    const { approvesOn } = this;
    const found = await this.services.grants.store.newest(
      {
        requester: this.user.ref,
        clusters: approvesOn.includes(EVERY_CLUSTER) ? 'all' : approvesOn,
      },
      limit + 1,
      cursor,
    );
    return {
      items: this.#visible(found.slice(0, limit)),
      nextCursor:
        found.length > limit ? String(found[limit - 1].seq) : undefined,
    };
  }

  /** Throws 404 for a grant that the user may not see. */
  async one(id: string): Promise<TierGrant> {
    const [grant] = this.#visible([(await this.standingOn(id)).grant]);
    if (!grant) {
      throw noSuchGrant();
    }
    return grant;
  }

  async standingOn(id: string): Promise<Standing> {
    const grant = await this.services.grants.store.find(id);
    if (!grant) {
      throw noSuchGrant();
    }
    return this.#standing(grant);
  }

  #standing(grant: StoredGrant): Standing {
    const { user, rules } = this;
    // A grant for a cluster that is gone can still be ended.
    const place = this.clusters.find(({ name }) => name === grant.cluster) ?? {
      ...this.services.policy.noCluster,
      name: grant.cluster,
    };
    return { rules, user, grant, place };
  }

  #visible(grants: StoredGrant[]): TierGrant[] {
    return grants
      .map(grant => this.#standing(grant))
      .filter(isVisible)
      .map(toWire);
  }
}

function toWire(standing: Standing): TierGrant {
  const { grant } = standing;
  const { id, requester, cluster, tier, seconds, reason, state } = grant;
  return {
    ...{ id, borrower: requester, cluster, tier, seconds, reason, state },
    askedAt: new Date(grant.askedMs).toISOString(),
    endsAt: new Date(grant.endsMs).toISOString(),
    decidedBy: grant.decidedBy,
    endedBy: grant.endedBy,
    note: grant.note,
    steps: GRANT_STEPS.filter(step => !whyNotStep(standing, step)),
  };
}

function noSuchGrant(): NotFoundError {
  return new NotFoundError(
    'There is no such request. It may be older than the history is kept for, or neither yours nor yours to decide.',
  );
}
