import {
  BorrowStatus,
  ObjectDetail,
  TierGrant,
} from '@periscope/plugin-periscope-common';

export const FOCUS = {
  cluster: 'prod',
  apiGroup: 'apps',
  kind: 'Deployment',
  namespace: 'shop',
  name: 'web',
};

export function objectDetail(more: Partial<ObjectDetail> = {}): ObjectDetail {
  const { cluster, ...ref } = FOCUS;
  return {
    ...ref,
    apiVersion: 'apps/v1',
    uid: 'uid-1',
    createdAt: '2026-03-05T10:00:00Z',
    columns: {},
    labels: {},
    conditions: [],
    events: [],
    yaml: '',
    replicas: 2,
    actions: {},
    ...more,
  };
}

/** A user who may request triage or write on prod. */
export function elevationStatus(
  more: Partial<BorrowStatus> = {},
): BorrowStatus {
  return {
    isOn: true,
    now: new Date().toISOString(),
    offers: [
      {
        cluster: 'prod',
        tiers: [
          { tier: 'triage', maxSeconds: 7200 },
          { tier: 'write', maxSeconds: 1800 },
        ],
      },
    ],
    isApprover: false,
    own: [],
    others: [],
    ...more,
  };
}

export function tierGrant(more: Partial<TierGrant> = {}): TierGrant {
  return {
    id: 'grant-1',
    borrower: 'user:default/reader',
    cluster: 'prod',
    tier: 'write',
    seconds: 1800,
    reason: 'Roll back checkout',
    state: 'pending',
    askedAt: new Date().toISOString(),
    endsAt: new Date(Date.now() + 1_800_000).toISOString(),
    steps: [],
    ...more,
  };
}
