import {
  AuditRecord,
  durationInWords,
  SHELL_ENDINGS,
} from '@periscope/plugin-periscope-common';
import { FULL_TIME } from '../../../components/words';

type Value = string | number | null | undefined;

export interface FactGroup {
  title: string;
  facts: Array<[term: string, value: Value]>;
}

function yesOrNo(flag?: boolean): Value {
  return flag === undefined ? undefined : (flag && 'Yes') || 'No';
}

function queryInLines(query: string): string {
  const lines = [...new URLSearchParams(query)].map(pair => pair.join(': '));
  return lines.join('\n') || 'None';
}

function namesOf(names: string[] | undefined, count = 0): Value {
  const more =
    names && count > names.length ? [`and ${count - names.length} more`] : [];
  return names && ([...names, ...more].join('\n') || 'None');
}

/** Every field that a record has a value for, apart from its outcome, reasons, changes and request id. */
export function factsOf(record: AuditRecord): FactGroup[] {
  const { document, filters } = record;
  const groups: FactGroup[] = [
    {
      title: 'Who',
      facts: [
        ['User', record.actor],
        ['Groups', record.groups.join('\n') || 'None'],
        ['Mode', record.mode],
        ['Tier', record.tier ?? (record.mode === 'tier' ? 'None' : null)],
        ['Through the service', record.via],
        ['Source address', record.sourceAddress],
      ],
    },
    {
      title: 'Temporary access',
      facts: [
        ['Grant', record.grant],
        ['Requested tier', record.borrowedTier],
        [
          'For',
          record.borrowedSeconds && durationInWords(record.borrowedSeconds),
        ],
        ['Until', record.grant && record.expiresAt],
      ],
    },
    {
      title: 'Lock',
      facts: [
        ['Lock ID', record.lock],
        ['Until', record.lock && record.expiresAt],
      ],
    },
    {
      title: 'Object',
      facts: [
        ['Cluster', record.cluster],
        ['Namespace', record.namespace],
        ['Kind', record.kind],
        ['Name', record.name],
        ['API group', record.apiGroup === '' ? 'core' : record.apiGroup],
        ['Resource', record.resource],
        ['Subresource', record.subresource],
        ['Service, as the client named it', record.entityRef],
        ['Resource version before', record.resourceVersionBefore],
        ['Resource version after', record.resourceVersionAfter],
        ['Rollout revision before', record.revisionBefore],
        ['Field manager', record.manager],
      ],
    },
    {
      title: 'Action',
      facts: [
        ['Verb', record.verb],
        ['Dry run', yesOrNo(record.dryRun)],
        ['Document of the file', document === undefined ? null : document + 1],
        ['Operation', record.operation],
        ['Forced', yesOrNo(record.force)],
        [
          'Changed paths',
          record.changes ? null : record.changedPaths?.join('\n'),
        ],
        ['Role', record.role],
        ['Subjects', record.subjects?.join('\n')],
        ['Label selector', record.selector],
        ['Field selector', record.fieldSelector],
        ['Deleted', namesOf(record.deleted, record.deletedCount)],
        ['Pods', namesOf(record.pods, record.podCount)],
        ['Request', record.method && `${record.method} ${record.path}`],
        ['CronJob', record.cronJob],
        ['Revisions', record.revisions?.join(', ')],
        ['Replicas', record.replicas],
        ['Revealed key', record.key],
        ['Answer may hold Secret values', yesOrNo(record.reveals)],
        ['Calls that this record stands for', record.count],
        ['Format', record.format?.toUpperCase()],
        ['Filters', filters === undefined ? null : queryInLines(filters)],
        ['Records exported', record.exported],
        ['Status code', record.statusCode],
      ],
    },
    {
      title: record.subresource === 'portforward' ? 'Port-forward' : 'Shell',
      facts: [
        ['Session that was ended', record.session],
        ['Opened by', record.sessionOf],
        ['Container', record.container],
        ['Program', record.program],
        ['Terminal', yesOrNo(record.tty)],
        ['Ending', record.ended && SHELL_ENDINGS[record.ended]],
        ['Exit code', record.exitCode],
        ['Seconds open', record.durationMs && record.durationMs / 1000],
        ['Recording', record.recording],
        ['Its SHA-256', record.recordingHash],
        ['Cut short', yesOrNo(record.recordingCut)],
      ],
    },
    {
      title: 'Record',
      facts: [
        ['Time', FULL_TIME.format(new Date(record.time))],
        ['Exact time', record.time],
        ['Happened, before it could be stored', record.happenedAt],
        ['Stored by the cluster', record.storedAt],
        ['Record ID', record.id],
      ],
    },
  ];
  return groups
    .map(({ title, facts }) => ({
      title,
      facts: facts.filter(([, value]) => value || value === 0),
    }))
    .filter(({ facts }) => facts.length > 0);
}
