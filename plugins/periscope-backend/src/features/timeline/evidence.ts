import {
  AuditRecord,
  Change,
  SECRET_MASK,
} from '@periscope/plugin-periscope-common';
import { Draft, isSameObject, timeOf } from './Draft';

/** Periscope's clock and the API server's may differ by this, and the server's times have whole seconds. */
const SKEW_MS = 2000;
/** How long after a write its revision or its event may appear. */
const LAG_MS = 10_000;
/** Within this, a record that was not matched may still be the change's. */
const DOUBT_MS = 60_000;

export const isOfTemplate = ({ path }: Change): boolean =>
  path.startsWith('spec.template.');
export const isOfReplicas = ({ path }: Change): boolean =>
  path === 'spec.replicas';
export const isCreation = (record: AuditRecord): boolean =>
  record.statusCode === 201 && !record.subresource;

/** Whether a successful record is of this change. */
export function proves(record: AuditRecord, draft: Draft): boolean {
  if (!isOn(record, draft)) {
    return false;
  }
  const stored = timeOf(record.storedAt) || timeOf(record.time) - SKEW_MS;
  const follows =
    draft.time >= stored && draft.time <= stored + SKEW_MS + LAG_MS;
  switch (draft.type) {
    case 'helm':
      return (
        isCreation(record) &&
        Math.abs(draft.time - timeOf(record.time)) <= DOUBT_MS
      );
    case 'config':
      return (
        record.manager === draft.manager &&
        timeOf(record.storedAt) === draft.time
      );
    case 'scale':
      return (
        follows &&
        !isCreation(record) &&
        Boolean(
          record.changes?.some(
            change =>
              isOfReplicas(change) &&
              (change.to ?? record.replicas ?? draft.replicas) ===
                draft.replicas,
          ),
        )
      );
    case 'rollout': {
      const [earliest, latest] = draft.between ?? [draft.time, draft.time];
      const changes = record.changes?.filter(isOfTemplate) ?? [];
      if (draft.isCreation || isCreation(record)) {
        return Boolean(draft.isCreation) && isCreation(record) && follows;
      }
      if (!draft.changes?.length || record.changesOmitted) {
        return follows && changes.length > 0;
      }
      // A rollout can wait for a paused Deployment, and a rollback's time may be a guess. Its number is exact.
      const isInPlace =
        record.revisionBefore === undefined
          ? !draft.isTimeApproximate && stored <= latest
          : record.revisionBefore + 1 === draft.revision;
      const isOverwritten =
        !follows &&
        draft.manager !== undefined &&
        draft.manager !== record.manager &&
        !draft.isTimeApproximate;
      return (
        isInPlace &&
        !isOverwritten &&
        stored >= earliest - (record.storedAt ? 0 : LAG_MS) &&
        agree(changes, draft.changes)
      );
    }
    default:
      return false;
  }
}

/** The two sides hide different values, so only those that both show are compared. */
function agree(recorded: Change[], rolledOut: Change[]): boolean {
  const isShown = (value: unknown): boolean =>
    value !== undefined &&
    typeof value !== 'object' &&
    !String(value).includes(SECRET_MASK);
  return (
    recorded.length === rolledOut.length &&
    recorded.every(({ path, to }) =>
      rolledOut.some(
        other =>
          other.path === path &&
          (other.to === to || !isShown(to) || !isShown(other.to)),
      ),
    )
  );
}

function isOn(record: AuditRecord, { object, storedAs }: Draft): boolean {
  return storedAs
    ? record.name === storedAs && record.namespace === object.namespace
    : isSameObject(object, record);
}

/** When a write that led to the change may have been recorded. */
export function rangeOf({
  time,
  between: [earliest, latest] = [time, time],
}: Draft): [number, number] {
  return [
    Number.isFinite(earliest)
      ? Math.min(earliest, time - DOUBT_MS)
      : time - DOUBT_MS,
    latest + DOUBT_MS,
  ];
}

/** Whether a record that proves no change could still be behind this one. */
export function mayExplain(record: AuditRecord, draft: Draft): boolean {
  const relevant = {
    rollout: /^spec\.(template\.|paused)/,
    scale: /^spec\.replicas$/,
  }[draft.type as 'rollout' | 'scale'];
  const isVague =
    !record.changes || record.changesOmitted || record.concurrentWrite;
  if (draft.type === 'helm') {
    return isOn(record, draft) && record.verb === 'create';
  }
  if (draft.type === 'config' && record.manager) {
    return isOn(record, draft) && record.manager === draft.manager;
  }
  return (
    isOn(record, draft) &&
    Boolean(
      isVague ||
      !relevant ||
      record.changes?.some(({ path }) => relevant.test(path)),
    )
  );
}
