import { AuditRecord } from '@periscope/plugin-periscope-common';
import { HELM_RECORD_PREFIX } from '../../core/kubernetes/holdsSecrets';
import { Draft, isSameObject, timeOf } from './Draft';
import {
  isCreation,
  isOfReplicas,
  isOfTemplate,
  mayExplain,
  proves,
  rangeOf,
} from './evidence';
import { ClusterRecords } from './readRecords';
import { UsedConfig } from './sources/readCluster';
import { TOLD_VERBS, whatRecordDid } from './wording';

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
    const fitting = possible.filter(
      one =>
        unmatched.has(one) && one.outcome === 'success' && proves(one, draft),
    );
    // Of several writes to a paused Deployment, the last one is rolled out.
    const record =
      fitting.findLast(
        ({ revisionBefore }) =>
          revisionBefore !== undefined && draft.type === 'rollout',
      ) ?? fitting[0];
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
  // Helm's own bookkeeping is shown as its revisions.
  if (
    isNoChange ||
    !(kind ?? resource) ||
    name?.startsWith(HELM_RECORD_PREFIX) ||
    !TOLD_VERBS.includes(verb) ||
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
