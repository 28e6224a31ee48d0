import {
  AuthorizationMode,
  ChangeDetails,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Access, accessOf, Place } from '../identity/accessOf';
import { Caller } from '../identity/Callers';
import { Labels, OutcomeColumns } from './auditEntries';

/** What is about to be done. It holds names and labels, and never an object's content. */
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
  /** The id of the grant that lent the tier, or that this is a step of. */
  grant?: string;
  via?: string;
  sourceAddress?: string;
  /** Empty for what concerns no one cluster. */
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
  /** Where those objects are, if the release is stored elsewhere. */
  namespace?: string;
  /** The labels before the call, where they could be read only once the intent was stored. */
  labelsBefore?: Labels;
  details?: ChangeDetails;
}

/** For a call that is sent, `where` must be its session: a loan may have ended since that was opened. */
export function intentOf(
  { user, requestId, via, sourceAddress }: Caller,
  where: Place | { cluster: Place; access: Access },
  attempt: Attempt,
): Intent {
  const place = 'cluster' in where ? where.cluster : where;
  const access = 'cluster' in where ? where.access : accessOf(user, where);
  return {
    ...attempt,
    actor: user.ref,
    groups: user.groups,
    mode: place.authorization.mode,
    tier: access?.tier ?? null,
    grant: access?.loan?.id,
    via,
    sourceAddress,
    cluster: place.name,
    requestId,
  };
}
