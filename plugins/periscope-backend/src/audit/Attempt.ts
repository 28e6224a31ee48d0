import {
  AuthorizationMode,
  ChangeDetails,
  Tier,
} from '@periscope/plugin-periscope-common';
import { accessOf } from '../identity/accessOf';
import { Caller } from '../identity/Callers';
import { Authorization } from '../settings/Settings';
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

export function intentOf(
  { person, requestId, via, sourceAddress }: Caller,
  place: { name: string; authorization: Authorization },
  attempt: Attempt,
): Intent {
  return {
    ...attempt,
    actor: person.ref,
    groups: person.groups,
    mode: place.authorization.mode,
    tier: accessOf(person, place.authorization)?.tier ?? null,
    via,
    sourceAddress,
    cluster: place.name,
    requestId,
  };
}
