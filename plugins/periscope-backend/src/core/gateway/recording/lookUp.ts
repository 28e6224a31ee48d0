import { Labels } from '../../auditStore/auditEntries';
import { Caller } from '../../identity/Callers';
import { ApiCall } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { resourcePath, ResourceTarget } from '../request/describeCall';
import { outlineBody } from '../request/outlineBody';
import { objectIdentity } from './objectIdentity';

/** The deadline for looking up the kind and the object. A record goes without them rather than delay its call. */
export const LOOKUP_DEADLINE_MS = 3000;

const METADATA_ONLY =
  'application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1,application/json';

export interface LookedUp {
  /** They tell which service the object belongs to, even once it is deleted. */
  labels?: Labels;
  bytes?: Buffer;
}

/** Reads a call's object for its record, as the user. It gives nothing if that fails. */
export async function lookUp(
  session: ClusterSession,
  { offload }: Caller,
  target: ResourceTarget,
  { isWhole, auditId }: { isWhole?: boolean; auditId?: string } = {},
): Promise<LookedUp> {
  if (!target.name) {
    return {};
  }
  const call: ApiCall = {
    method: 'GET',
    path: resourcePath(target),
    accept: isWhole ? undefined : METADATA_ONLY,
    signal: AbortSignal.timeout(LOOKUP_DEADLINE_MS),
    retryWithinMs: LOOKUP_DEADLINE_MS,
  };
  try {
    const bytes = await session.content(await session.send(call, auditId));
    return {
      bytes,
      labels: objectIdentity(await outlineBody(offload, bytes)).labels,
    };
  } catch {
    return {};
  }
}
