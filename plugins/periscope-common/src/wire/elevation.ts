import { Tier } from '../tiers';

/** The maximum length of an access request's reason, in characters. */
export const MAX_GRANT_REASON_LENGTH = 500;

/**
 * How often each backend replica reloads the grants, in milliseconds.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export const GRANT_READ_INTERVAL_MS = 2000;

/**
 * The state of an access request or its grant. Only `pending` and `active` can change. A pending request ends as
 * `refused` (denied by an approver), `withdrawn` or `lapsed` (not decided in time). An active grant ends as `returned`
 * (ended by the requester), `revoked` or `expired`. `voided` means that no rule covers it, because app-config or the user's groups changed.
 */
export type GrantState =
  | 'pending'
  | 'refused'
  | 'withdrawn'
  | 'lapsed'
  | 'active'
  | 'returned'
  | 'revoked'
  | 'expired'
  | 'voided';

/** The values of `:step` in `POST borrow/grants/:id/:step`. */
export const GRANT_STEPS = [
  'approve',
  'refuse',
  'withdraw',
  'return',
  'revoke',
] as const;

/**
 * An operation of `POST borrow/grants/:id/:step`. An approver can `approve`, `refuse` or `revoke`, and the requester
 * can `withdraw` or `return`.
 */
export type GrantStep = (typeof GRANT_STEPS)[number];

/** The body of `POST borrow/grants`: a request for temporary access to one cluster. */
export interface GrantRequest {
  cluster: string;
  /** The requested tier. */
  tier: Tier;
  /** The requested duration, counted from the approval. */
  seconds: number;
  /** Why the user needs the access. */
  reason: string;
}

/** An access request and its current state, as returned by the `borrow/grants` routes. */
export interface TierGrant extends GrantRequest {
  id: string;
  /** The entity ref of the user who requested access. */
  borrower: string;
  state: GrantState;
  /** When the user requested access. */
  askedAt: string;
  /** When a pending request lapses, when an active grant expires, or else when it ended. */
  endsAt: string;
  /** The user who approved or denied the request. */
  decidedBy?: string;
  /** The user who withdrew the request, or who returned or revoked the grant. */
  endedBy?: string;
  /** The note that was sent with the last step. */
  note?: string;
  /** The steps that the caller may perform now. */
  steps: GrantStep[];
}

/** The response of `GET borrow/grants`: one page of access requests and grants, newest first. */
export interface GrantPage {
  items: TierGrant[];
  /** The `cursor` that requests the next page. Absent on the last page. */
  nextCursor?: string;
}

/** The temporary access that a user may request on one cluster, as listed by `GET borrow`. */
export interface BorrowOffer {
  cluster: string;
  /** The available tiers above the user's own, lowest first, each with its maximum duration. */
  tiers: Array<{ tier: Tier; maxSeconds: number }>;
}

/** The response of `GET borrow`: the temporary access that the caller may request, holds or may approve. */
export interface BorrowStatus {
  /** Whether temporary access is enabled, which requires at least one rule in app-config. */
  isOn: boolean;
  /** The backend's time, so that a countdown is correct even if the client's clock is not. */
  now: string;
  /** What the caller may request on each cluster. */
  offers: BorrowOffer[];
  /** Whether the caller is an approver under any rule. */
  isApprover: boolean;
  /** The caller's pending requests and active grants. */
  own: TierGrant[];
  /** Other users' requests and grants that the caller may decide or revoke, oldest first. */
  others: TierGrant[];
}

/** The fields of an audit record that relate to temporary access. */
export interface GrantDetails {
  /** The ID of the grant under which the request was made, or on which a step was performed. */
  grant?: string;
  /** For a step of temporary access: the requested tier. */
  borrowedTier?: Tier;
  /** For a step of temporary access: the requested duration. */
  borrowedSeconds?: number;
  /** For an approval or an expiry: the grant's expiry time. */
  expiresAt?: string;
}

/**
 * Formats a number of seconds as text, such as "1 hour 30 minutes".
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function durationInWords(seconds: number): string {
  const parts: Array<[count: number, unit: string]> = [
    [Math.floor(seconds / 3600), 'hour'],
    [Math.floor(seconds / 60) % 60, 'minute'],
    [seconds % 60, 'second'],
  ];
  return parts
    .filter(([count]) => count > 0)
    .map(([count, unit]) => `${count} ${unit}${count === 1 ? '' : 's'}`)
    .join(' ');
}
