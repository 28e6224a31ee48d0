import { ConflictError } from '@backstage/errors';
import { GrantRequest } from '@periscope/plugin-periscope-common';
import { randomUUID } from 'node:crypto';
import { NewGrant } from '../../core/grantStore/GrantStore';
import { StoredGrant } from '../../core/grantStore/StoredGrant';
import { ownAccessOf } from '../../core/identity/accessOf';
import { Caller } from '../../core/identity/Callers';
import { Denial } from '../../core/identity/denials';
import { HttpError } from '../../core/util/HttpError';
import { ElevationServices } from './ElevationServices';
import { whyNotOffered } from './offers';
import { StepRecord } from './StepRecord';

const MAX_OPEN_PER_USER = 5;
/** Each request notifies approvers, and stays in the store. */
const MAX_REQUESTS_PER_DAY = 50;
const DAY_MS = 24 * 60 * 60 * 1000;

/** Stores a request, notifies its approvers and returns its id, or throws a denial. Either outcome is recorded. */
export async function requestGrant(
  { audit, grants: { settings, store }, notifier, registry }: ElevationServices,
  caller: Caller,
  request: GrantRequest,
): Promise<string> {
  const { user } = caller;
  const requester = user.ref;
  const place = await registry.get(request.cluster);
  // The order matters: a request that comes between the two reads takes the serial, and this one is not stored.
  const latest = await store.newest(
    { requester, clusters: [] },
    MAX_REQUESTS_PER_DAY,
  );
  const open = await store.open({ requester });

  const askedMs = Date.now();
  const grant: NewGrant = {
    ...request,
    id: randomUUID(),
    requester,
    requesterGroups: user.groups,
    ownTier: ownAccessOf(user, place.authorization)?.tier ?? null,
    serial: (latest[0]?.serial ?? 0) + 1,
    askedMs,
    endsMs: askedMs + settings.lapseSeconds * 1000,
  };
  const record = StepRecord.by(caller, 'ask', grant, {
    audit,
    place,
    details: { note: request.reason },
  });
  const denial =
    whyNotOffered(settings.rules, user, place, request) ??
    whyNoRoom(request, open, latest);
  if (denial) {
    return record.deny(denial);
  }
  await record.around(() => store.add(grant), {
    reason: 'Another request of theirs came first',
    error: new ConflictError(
      'You made another request at the same moment. Look at your requests, then ask again if you need to.',
    ),
  });
  notifier.asked(grant);
  return grant.id;
}

function whyNoRoom(
  { cluster }: GrantRequest,
  open: StoredGrant[],
  latest: StoredGrant[],
): Denial | undefined {
  if (
    open.some(other => other.state === 'pending' && other.cluster === cluster)
  ) {
    return {
      reason: 'Another request of theirs is pending',
      error: new ConflictError(
        `You already have a request waiting for ${cluster}. Withdraw it to ask for something else.`,
      ),
    };
  }
  const limited = (limit: string, remedy: string): Denial => ({
    reason: `Over the limit of ${limit}`,
    error: new HttpError(429, `The limit of ${limit} is reached. ${remedy}.`),
  });
  if (open.length >= MAX_OPEN_PER_USER) {
    return limited(
      `${MAX_OPEN_PER_USER} open requests and grants per user`,
      'Withdraw one of yours, or give one back',
    );
  }
  const today = latest.filter(({ askedMs }) => askedMs > Date.now() - DAY_MS);
  return today.length >= MAX_REQUESTS_PER_DAY
    ? limited(`${MAX_REQUESTS_PER_DAY} requests in 24 hours`, 'Ask again later')
    : undefined;
}
