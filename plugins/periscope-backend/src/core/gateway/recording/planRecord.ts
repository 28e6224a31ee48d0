import { ChangeDetails, JsonMap } from '@periscope/plugin-periscope-common';
import { Attempt } from '../../auditStore/Attempt';
import { fewLabels } from '../../auditStore/fewLabels';
import { ApiCall } from '../ApiCall';
import { CallDescription, describeCall } from '../request/describeCall';
import { settleDryRun } from '../request/settleDryRun';
import { acceptForWrite, showsResult } from './changes/answerFormat';
import { objectIdentity } from './objectIdentity';
import { answersWithSecrets, recordedVerb } from './recordedVerb';

export interface RecordedCall {
  /** The call as it is sent. */
  call: ApiCall;
  description: CallDescription;
  /** What is known of the call without asking the cluster. */
  attempt: Attempt;
}

/**
 * Gives undefined for a call that needs no record, and throws for one that cannot be described. `body` is the outline
 * of the call's body. Without it the plan is enough to admit the call, and not to send it.
 */
export function planRecord(
  asked: ApiCall,
  body: JsonMap = {},
): RecordedCall | undefined {
  const description = describeCall(asked);
  const verb = recordedVerb(description, asked);
  if (!verb) {
    return undefined;
  }
  const { target } = description;
  const { dryRun, call } = settleDryRun(asked, description, body);
  const inBody = answersWithObject(description) ? objectIdentity(body) : {};
  const isCompared = !dryRun && showsResult(description);
  // A Table, or a format that cannot be read here, would hide the name that the server gave a new object.
  const accept =
    isCompared ||
    (description.verb === 'create' && answersWithObject(description))
      ? acceptForWrite(description, call.accept)
      : call.accept;
  const reveals =
    call.isRelayed && verb !== 'reveal' && answersWithSecrets(description);
  const details = {
    ...call.details,
    ...scopeOf(verb, call),
    ...(reveals && { reveals }),
  };

  return {
    description,
    call: {
      ...call,
      accept,
      acceptEncoding: undefined,
      signal: undefined,
    },
    attempt: {
      verb: call.action ?? verb,
      apiGroup: target?.apiGroup,
      resource: target?.resource,
      subresource: target?.subresource,
      namespace: target?.namespace,
      name: target ? (target.name ?? inBody.name) : call.path,
      // Only a few labels, since the call may be denied. If it succeeds, its outcome has them all.
      labels: fewLabels(inBody.labels),
      entityHint: call.entityHint,
      details: Object.keys(details).length > 0 ? details : undefined,
      dryRun,
    },
  };
}

/** Whether a call carries one whole object, and is answered with it. The others may be answered with a stream. */
export function answersWithObject({ verb, target }: CallDescription): boolean {
  return (
    ['create', 'update', 'patch'].includes(verb) &&
    target !== undefined &&
    !target.subresource
  );
}

export function effectOf({ description, attempt }: RecordedCall): {
  verb: string;
  changes: boolean;
} {
  return {
    verb: description.verb,
    changes: description.isWrite && !attempt.dryRun,
  };
}

/** What the object's name does not say of a call. A proxy's query is left out, since it may hold a token. */
function scopeOf(
  verb: string,
  { method, path, query }: ApiCall,
): ChangeDetails {
  if (verb === 'proxy') {
    return { method, path };
  }
  return verb === 'deletecollection'
    ? {
        selector: query?.get('labelSelector') || undefined,
        fieldSelector: query?.get('fieldSelector') || undefined,
      }
    : {};
}
