import { Tier } from '../tiers';

export const MAX_GRANT_REASON_LENGTH = 500;

/** Each replica reads the grants this often. */
export const GRANT_READ_INTERVAL_MS = 2000;

/** Only a `pending` or an `active` grant can change. */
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

/** `POST borrow/grants/:id/<step>`. The first two and `revoke` are an approver's, the others the borrower's. */
export const GRANT_STEPS = [
  'approve',
  'refuse',
  'withdraw',
  'return',
  'revoke',
] as const;

export type GrantStep = (typeof GRANT_STEPS)[number];

/** The body of `POST borrow/grants`. */
export interface GrantRequest {
  cluster: string;
  tier: Tier;
  /** Counted from the approval. */
  seconds: number;
  reason: string;
}

/** A request to borrow a tier, and what came of it. */
export interface TierGrant extends GrantRequest {
  id: string;
  borrower: string;
  state: GrantState;
  askedAt: string;
  /** When it lapses, if it is pending; when it expires, if it is active; or else when it ended. */
  endsAt: string;
  decidedBy?: string;
  /** Who withdrew, returned or revoked it. */
  endedBy?: string;
  /** What came with the last step. */
  note?: string;
  /** What the caller may do with it now. */
  steps: GrantStep[];
}

export interface GrantPage {
  items: TierGrant[];
  nextCursor?: string;
}

/** What a user may ask for on one cluster. */
export interface BorrowOffer {
  cluster: string;
  /** Lowest first, and only those above their own. */
  tiers: Array<{ tier: Tier; maxSeconds: number }>;
}

/** `GET borrow` */
export interface BorrowStatus {
  /** Whether app-config has any rule. */
  isOn: boolean;
  /** The backend's time, for a countdown on a machine whose clock is off. */
  now: string;
  offers: BorrowOffer[];
  isApprover: boolean;
  /** The caller's pending and active grants. */
  own: TierGrant[];
  /** Other users' that the caller may decide or revoke, oldest first. */
  others: TierGrant[];
}

/** What a record says of a grant. */
export interface GrantDetails {
  /** The id of the grant under which the call was made, or of which this is a step. */
  grant?: string;
  /** For a step: what was asked for. */
  borrowedTier?: Tier;
  borrowedSeconds?: number;
  /** For an approval and an expiry. */
  expiresAt?: string;
}

/** Such as "1 hour 30 minutes". */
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
