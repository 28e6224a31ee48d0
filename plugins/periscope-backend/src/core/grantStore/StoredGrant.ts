import {
  GrantRequest,
  GrantState,
  Tier,
} from '@periscope/plugin-periscope-common';

/** PostgreSQL's driver gives 64-bit integers as strings. */
export interface GrantRow {
  seq: number | string;
  id: string;
  borrower: string;
  serial: number;
  borrower_groups: string;
  own_tier: Tier | null;
  cluster: string;
  tier: Tier;
  seconds: number;
  reason: string;
  state: GrantState;
  asked_ms: number | string;
  ends_ms: number | string;
  decided_by: string | null;
  approver_groups: string | null;
  ended_by: string | null;
  note: string | null;
  void_reason: string | null;
}

export interface StoredGrant extends GrantRequest {
  seq: number;
  id: string;
  requester: string;
  serial: number;
  /** The requester's groups and own tier, as of the request. */
  requesterGroups: string[];
  ownTier: Tier | null;
  /** As of the read: time ends a grant, whatever its row still says. */
  state: GrantState;
  askedMs: number;
  endsMs: number;
  decidedBy?: string;
  approverGroups?: string[];
  endedBy?: string;
  note?: string;
}

export function toGrant(row: GrantRow): StoredGrant {
  const { id, serial, cluster, tier, seconds, reason } = row;
  return {
    ...{ id, serial, cluster, tier, seconds, reason },
    requester: row.borrower,
    seq: Number(row.seq),
    requesterGroups: JSON.parse(row.borrower_groups),
    ownTier: row.own_tier,
    state: stateNow(row),
    askedMs: Number(row.asked_ms),
    endsMs: Number(row.ends_ms),
    decidedBy: row.decided_by ?? undefined,
    approverGroups: JSON.parse(row.approver_groups ?? 'null') ?? undefined,
    endedBy: row.ended_by ?? undefined,
    note: row.void_reason ?? row.note ?? undefined,
  };
}

function stateNow({ state, ends_ms, void_reason }: GrantRow): GrantState {
  if (void_reason) {
    return 'voided';
  }
  if (Number(ends_ms) > Date.now()) {
    return state;
  }
  const after: Partial<Record<GrantState, GrantState>> = {
    pending: 'lapsed',
    active: 'expired',
  };
  return after[state] ?? state;
}
