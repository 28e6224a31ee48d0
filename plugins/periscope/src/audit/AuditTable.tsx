import { ColumnConfig, Table } from '@backstage/ui';
import { AuditOutcome, AuditRecord } from '@periscope/plugin-periscope-common';
import { Sideways } from '../components/Sideways';
import { Tone } from '../components/ToneIcon';
import { WrappingCell } from '../components/WrappingCell';

const OUTCOMES: Record<
  AuditOutcome,
  { tone: Tone; title: string; description?: string }
> = {
  success: { tone: 'good', title: 'Success' },
  failure: { tone: 'bad', title: 'Failure' },
  denied: { tone: 'refused', title: 'Denied' },
  pending: { tone: 'waiting', title: 'Pending' },
  unknown: {
    tone: 'unsure',
    title: 'Unknown',
    description: 'No answer was recorded. Check the object.',
  },
};

const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'long' });

const PATHS_NAMED = 3;

function whatChanged({
  operation,
  changedPaths = [],
}: AuditRecord): string | undefined {
  const more = changedPaths.length > PATHS_NAMED ? ', …' : '';
  return operation === 'update'
    ? changedPaths.slice(0, PATHS_NAMED).join(', ') + more
    : undefined;
}

const COLUMNS: ColumnConfig<AuditRecord>[] = [
  {
    id: 'when',
    label: 'When',
    width: '14%',
    isRowHeader: true,
    cell: ({ time }) => (
      <WrappingCell
        title={TIME.format(new Date(time))}
        description={DATE.format(new Date(time))}
      />
    ),
  },
  {
    id: 'who',
    label: 'Who',
    width: '14%',
    cell: ({ actor, mode, tier }) => (
      <WrappingCell
        title={actor.replace(/^user:(default\/)?/, '')}
        description={mode === 'tier' ? `${tier ?? 'no'} tier` : `${mode} mode`}
      />
    ),
  },
  {
    id: 'action',
    label: 'Action',
    width: '12%',
    cell: ({ verb, operation, dryRun, force, revisions, replicas, key }) => (
      <WrappingCell
        title={verb}
        description={[
          operation !== verb && operation,
          dryRun && 'dry run',
          force && 'forced',
          replicas !== undefined && `to ${replicas}`,
          key,
          revisions && `revision ${revisions.join(' and ')}`,
        ]
          .filter(Boolean)
          .join(', ')}
      />
    ),
  },
  {
    id: 'object',
    label: 'Object',
    width: '20%',
    cell: ({ name, kind, resource, subresource }) => (
      <WrappingCell
        title={name ?? 'any'}
        description={[kind ?? resource, subresource]
          .filter(Boolean)
          .join(' / ')}
      />
    ),
  },
  {
    id: 'where',
    label: 'Where',
    width: '12%',
    cell: ({ cluster, namespace }) => (
      <WrappingCell
        title={cluster}
        description={namespace ?? 'whole cluster'}
      />
    ),
  },
  {
    id: 'outcome',
    label: 'Outcome',
    width: '28%',
    cell: record => (
      <WrappingCell
        {...OUTCOMES[record.outcome]}
        description={
          record.reason ??
          OUTCOMES[record.outcome].description ??
          record.note ??
          whatChanged(record)
        }
      />
    ),
  },
];

export function AuditTable(props: { records: AuditRecord[] }): JSX.Element {
  return (
    <Sideways>
      <Table
        columnConfig={COLUMNS}
        data={props.records}
        pagination={{ type: 'none' }}
      />
    </Sideways>
  );
}
