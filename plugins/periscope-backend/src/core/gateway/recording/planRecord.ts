import { JsonMap } from '@periscope/plugin-periscope-common';
import { Attempt } from '../../auditStore/Attempt';
import { fewLabels } from '../../auditStore/fewLabels';
import { ApiCall } from '../ApiCall';
import { CallDescription, describeCall } from '../request/describeCall';
import { settleDryRun } from '../request/settleDryRun';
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
  // A Table, or a format that cannot be read here, would hide the name that the server gave a new object.
  const hidesName =
    description.verb === 'create' &&
    /as=\W?Table|cbor/i.test(call.accept ?? '');

  return {
    description,
    call: {
      ...call,
      accept: hidesName ? 'application/json' : call.accept,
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
      details:
        call.isRelayed && verb !== 'reveal' && answersWithSecrets(description)
          ? { ...call.details, reveals: true }
          : call.details,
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
