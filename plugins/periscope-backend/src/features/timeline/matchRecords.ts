import {
  AuditRecord,
  Change,
  SECRET_MASK,
} from '@periscope/plugin-periscope-common';
import { HELM_RECORD_PREFIX } from '../../core/kubernetes/holdsSecrets';
import { Draft, isSameObject, timeOf } from './Draft';
import { ClusterRecords } from './readRecords';
import { UsedConfig } from './sources/readCluster';
import { whatRecordDid } from './wording';

/** Periscope's clock and the API server's may differ by this, and the server's times have whole seconds. */
const SKEW_MS = 2000;
/** How long after a write its revision or its event may appear. */
const LAG_MS = 10_000;
/** Within this, a record that was not matched may still be the change's. */
const DOUBT_MS = 60_000;

const isOfTemplate = ({ path }: Change): boolean =>
  path.startsWith('spec.template.');
const isOfReplicas = ({ path }: Change): boolean => path === 'spec.replicas';
const isCreation = (record: AuditRecord): boolean =>
  record.statusCode === 201 && !record.subresource;

/** Joins what the cluster shows with what the audit history does, so that one change is one entry. */
export function matchRecords(
  drafts: Draft[],
  { records, completeSince }: ClusterRecords,
  configs: UsedConfig[],
): Draft[] {
  const possible = records.filter(
    ({ outcome }) => outcome !== 'denied' && outcome !== 'failure',
  );
  const unmatched = new Set(possible);
  const matched = drafts.map(draft => {
    const record = possible.find(
      one =>
        unmatched.has(one) && one.outcome === 'success' && proves(one, draft),
    );
    if (record) {
      unmatched.delete(record);
      return withRecord(draft, record);
    }
    return draft;
  });
  // One write can both roll out and scale, and its record then lists both.
  const isPartOfRollout = (draft: Draft): boolean =>
    draft.type === 'scale' &&
    !draft.actor &&
    possible.some(
      record =>
        !unmatched.has(record) &&
        record.changes?.some(isOfTemplate) &&
        proves(record, draft),
    );

  const ofCluster = matched
    .filter(draft => !isPartOfRollout(draft))
    .map(draft => {
      const isChange =
        !draft.actor && draft.type !== 'warning' && draft.type !== 'restart';
      const [earliest, latest] = rangeOf(draft);
      const isOutside =
        isChange &&
        earliest >= completeSince(draft.object.namespace) &&
        ![...unmatched].some(
          record =>
            mayExplain(record, draft) &&
            timeOf(record.time) >= earliest &&
            timeOf(record.time) <= latest,
        );
      return isOutside ? { ...draft, outsidePeriscope: true } : draft;
    });
  return [
    ...ofCluster,
    ...[...unmatched].flatMap(record => draftOf(record, configs)),
  ];
}

function proves(record: AuditRecord, draft: Draft): boolean {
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
      // A rollout can wait for a paused Deployment, or for old pods to stop, so equal changes count for more than time.
      return draft.changes?.length && !record.changesOmitted
        ? stored >= earliest - (record.storedAt ? 0 : LAG_MS) &&
            stored <= latest &&
            agree(changes, draft.changes)
        : follows && changes.length > 0;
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
function rangeOf({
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

function mayExplain(record: AuditRecord, draft: Draft): boolean {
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

function byWhom({
  actor,
  note,
  cronJob,
  id,
  requestId,
  time,
  storedAt,
}: AuditRecord): Pick<
  Draft,
  'actor' | 'note' | 'recordId' | 'requestId' | 'time' | 'serverTime'
> {
  return {
    actor,
    note: note === `From the CronJob ${cronJob}` ? undefined : note,
    recordId: id,
    requestId,
    time: timeOf(time),
    serverTime: timeOf(storedAt) || undefined,
  };
}

function withRecord(draft: Draft, record: AuditRecord): Draft {
  const joined = { ...draft, ...byWhom(record), isTimeApproximate: undefined };
  if (draft.type === 'helm') {
    return { ...joined, serverTime: draft.time };
  }
  const { changes = [], changesOmitted, manager } = record;
  if (draft.type === 'rollout') {
    const own = draft.isCreation
      ? undefined
      : [
          ...(draft.changes ?? changes.filter(isOfTemplate)),
          ...changes.filter(change => !isOfTemplate(change)),
        ];
    return {
      ...joined,
      manager,
      changes: own,
      what: record.verb === 'rollback' ? whatRecordDid(record) : undefined,
    };
  }
  const isScale = draft.type === 'scale' && changes.length === 1;
  return {
    ...joined,
    manager,
    isCreation: isCreation(record) || undefined,
    ...(!isScale && { changes, changesOmitted, what: whatRecordDid(record) }),
  };
}

function draftOf(record: AuditRecord, configs: UsedConfig[]): Draft[] {
  const {
    apiGroup,
    kind,
    resource,
    namespace,
    name,
    verb,
    changesOmitted,
    manager,
    operation,
  } = record;
  const changes =
    record.changes ?? record.changedPaths?.map(path => ({ path }));
  const isNoChange =
    operation === 'unchanged' ||
    (record.changes?.length === 0 &&
      !isCreation(record) &&
      !record.concurrentWrite);
  // Helm's own bookkeeping is shown as its revisions, and a shell once, when it opens.
  if (
    isNoChange ||
    !(kind ?? resource) ||
    name?.startsWith(HELM_RECORD_PREFIX) ||
    verb.endsWith('-closed') ||
    record.outcome === 'pending'
  ) {
    return [];
  }
  const object = {
    apiGroup: apiGroup ?? '',
    kind: kind ?? resource ?? '',
    namespace: namespace ?? undefined,
    name: name ?? '',
  };
  const usedBy = configs.find(({ ref }) => isSameObject(ref, object))?.usedBy;
  const isScale =
    verb === 'scale' || (changes?.length === 1 && isOfReplicas(changes[0]));
  return [
    {
      type: (usedBy && 'config') || (isScale ? 'scale' : 'record'),
      object,
      ...byWhom(record),
      manager,
      usedBy,
      isCreation: isCreation(record) || undefined,
      ...(!isCreation(record) && { changes, changesOmitted }),
      what: `${record.outcome === 'unknown' ? 'may have ' : ''}${whatRecordDid(record)}`,
    },
  ];
}
