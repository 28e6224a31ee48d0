import {
  GrantRequest,
  GrantState,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Knex } from 'knex';
import { GrantRow, StoredGrant, toGrant } from './StoredGrant';

/** The limit for all clusters together. A grant beyond it is not in force until an older one ends. */
const MAX_OPEN_GRANTS = 10_000;

const OPEN_STATES: GrantState[] = ['pending', 'active'];

export interface NewGrant extends GrantRequest {
  id: string;
  requester: string;
  requesterGroups: string[];
  ownTier: Tier | null;
  serial: number;
  askedMs: number;
  endsMs: number;
}

export interface GrantChange {
  state: GrantState;
  endsMs: number;
  decidedBy?: string;
  approverGroups?: string[];
  endedBy?: string;
  note?: string;
}

/** The grants of all replicas. Each change is one conditional statement, so no two replicas can both make it. */
export class GrantStore {
  constructor(private readonly knex: Knex) {}

  async find(id: string): Promise<StoredGrant | undefined> {
    return (await read(this.#table().where({ id })))[0];
  }

  /** The pending and active grants whose time is not over, oldest first. */
  open(
    only: { requester?: string; state?: GrantState } = {},
  ): Promise<StoredGrant[]> {
    const { requester, ...columns } = only;
    return read(
      this.#table()
        .whereIn('state', OPEN_STATES)
        .where('ends_ms', '>', Date.now())
        .whereNull('void_reason')
        .where(
          requester === undefined
            ? columns
            : { ...columns, borrower: requester },
        )
        .orderBy('seq')
        .limit(MAX_OPEN_GRANTS),
    );
  }

  /** The grants whose time is over, and whose end is not recorded yet. */
  overdue(limit: number): Promise<StoredGrant[]> {
    return read(
      this.#table()
        .whereIn('state', OPEN_STATES)
        .where('ends_ms', '<=', Date.now())
        .orderBy('seq')
        .limit(limit),
    );
  }

  /** A requester's grants, and those of all users on `clusters`, newest first. */
  newest(
    whose: { requester: string; clusters: string[] | 'all' },
    limit: number,
    beforeSeq = Number.MAX_SAFE_INTEGER,
  ): Promise<StoredGrant[]> {
    const { requester, clusters } = whose;
    const query = this.#table().where('seq', '<', beforeSeq);
    if (clusters !== 'all') {
      query.where(either =>
        either.where({ borrower: requester }).orWhereIn('cluster', clusters),
      );
    }
    return read(query.orderBy('seq', 'desc').limit(limit));
  }

  /** False if the requester has made another request since the one before `serial` was read. */
  async add(grant: NewGrant): Promise<boolean> {
    const { id, requester, serial, cluster, tier, seconds, reason } = grant;
    const added = await this.#table()
      .insert({
        ...{ id, serial, cluster, tier, seconds, reason },
        borrower: requester,
        borrower_groups: JSON.stringify(grant.requesterGroups),
        own_tier: grant.ownTier,
        state: 'pending',
        asked_ms: grant.askedMs,
        ends_ms: grant.endsMs,
      })
      .onConflict(['borrower', 'serial'])
      .ignore()
      .returning('id');
    return added.length === 1;
  }

  /** False if the grant is no longer in the state `from`, or its time is over. */
  async change(
    id: string,
    from: GrantState,
    to: GrantChange,
  ): Promise<boolean> {
    const changed = await this.#table()
      .where({ id, state: from, void_reason: null })
      .where('ends_ms', '>', Date.now())
      .update({
        state: to.state,
        ends_ms: to.endsMs,
        decided_by: to.decidedBy,
        approver_groups: to.approverGroups && JSON.stringify(to.approverGroups),
        ended_by: to.endedBy,
        note: to.note ?? null,
      });
    return changed === 1;
  }

  /** Ends the grant now. It is then overdue, and is recorded as voided. */
  async makeVoid(id: string, reason: string): Promise<void> {
    const now = Date.now();
    await this.#table()
      .where({ id })
      .whereIn('state', OPEN_STATES)
      .where('ends_ms', '>', now)
      .update({ ends_ms: now, void_reason: reason });
  }

  /** Stores the final state of an overdue grant. False if the grant was changed in the meantime. */
  async close({ id, state, endsMs }: StoredGrant): Promise<boolean> {
    const changed = await this.#table()
      .where({ id, ends_ms: endsMs })
      .whereIn('state', OPEN_STATES)
      .update({ state });
    return changed === 1;
  }

  async removeEndedBefore(timeMs: number, limit: number): Promise<void> {
    const old = this.#table()
      .select('seq')
      .whereNotIn('state', OPEN_STATES)
      .where('ends_ms', '<', timeMs)
      .limit(limit);
    await this.#table().whereIn('seq', old).delete();
  }

  #table(): Knex.QueryBuilder<GrantRow, GrantRow[]> {
    return this.knex<GrantRow, GrantRow[]>('grants');
  }
}

async function read(query: PromiseLike<GrantRow[]>): Promise<StoredGrant[]> {
  return (await query).map(toGrant);
}
