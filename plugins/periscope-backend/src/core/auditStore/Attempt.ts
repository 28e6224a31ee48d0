import {
  AuthorizationMode,
  ChangeDetails,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Access, accessOf, Place } from '../identity/accessOf';
import { Caller } from '../identity/Callers';
import { Labels, OutcomeColumns } from './auditEntries';

/** An action that is about to run. It holds names and labels, and never an object's content. */
export interface Attempt {
  verb: string;
  apiGroup?: string;
  resource?: string;
  subresource?: string;
  kind?: string;
  namespace?: string;
  name?: string;
  labels?: Labels;
  entityHint?: string;
  details?: ChangeDetails;
  dryRun: boolean;
}

/** An attempt, with who makes it and where. */
export interface Intent extends Attempt {
  requestId: string;
  actor: string;
  groups: string[];
  mode: AuthorizationMode;
  tier: Tier | null;
  /** The id of the grant that gave the tier, or that this action is a step of. */
  grant?: string;
  via?: string;
  sourceAddress?: string;
  /** Empty for an action that is not specific to a cluster. */
  cluster: string;
}

export interface Outcome {
  outcome: OutcomeColumns['outcome'];
  statusCode?: number;
  reason?: string;
  /** The object as the call left it. */
  name?: string;
  /** Several sets for a Helm release, which stands for all its objects. */
  labels?: Labels | Labels[];
  /** The namespace of the release's objects, if the release is stored in another. */
  namespace?: string;
  /** The labels before the call, where they could be read only once the intent was stored. */
  labelsBefore?: Labels;
  details?: ChangeDetails;
}

/** For a call that is sent, `where` must be its session: a grant may have ended since the session was opened. */
export function intentOf(
  { user, requestId, via, sourceAddress, reason }: Caller,
  where: Place | { cluster: Place; access: Access },
  attempt: Attempt,
): Intent {
  const place = 'cluster' in where ? where.cluster : where;
  const access = 'cluster' in where ? where.access : accessOf(user, where);
  return {
    ...attempt,
    ...(reason && { details: { note: reason, ...attempt.details } }),
    actor: user.ref,
    groups: user.groups,
    mode: place.authorization.mode,
    tier: access?.tier ?? null,
    grant: access?.grant?.id,
    via,
    sourceAddress,
    cluster: place.name,
    requestId,
  };
}
