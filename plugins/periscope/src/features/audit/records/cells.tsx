import { Cell, Flex, Text } from '@backstage/ui';
import { AuditRecord } from '@periscope/plugin-periscope-common';
import { ReactNode } from 'react';
import { counted, userOf } from '../../../components/words';
import { WrappingCell } from '../../../components/WrappingCell';
import { OUTCOMES } from '../outcomes';

export const COLUMNS = [
  ['When', '18%'],
  ['Who', '12%'],
  ['Action', '13%'],
  ['Object', '20%'],
  ['Where', '12%'],
  ['Outcome', '25%'],
];

const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'long' });

const PATHS_NAMED = 3;
const MARK_WIDTH = 20;

/** Where a time begins in its cell: after the padding, the mark and the gap. */
export const TIME_INDENT = `calc(var(--bui-space-3) + ${MARK_WIDTH}px + var(--bui-space-2))`;

type Props = { record: AuditRecord };

export function WhenCell(props: {
  time: string;
  /** Stands before the time: what opens an apply, or says that a record is part of one. */
  mark?: ReactNode;
  children(time: string): ReactNode;
}): JSX.Element {
  const time = new Date(props.time);
  return (
    <Cell>
      <Flex align="center" gap="2">
        <Flex justify="center" style={{ width: MARK_WIDTH, flexShrink: 0 }}>
          {props.mark}
        </Flex>
        <Flex direction="column" align="start" gap="0.5">
          {props.children(TIME.format(time))}
          <Text color="secondary">{DATE.format(time)}</Text>
        </Flex>
      </Flex>
    </Cell>
  );
}

export function WhoCell({ record }: Props): JSX.Element {
  const { actor, mode, tier, grant, borrowedTier } = record;
  // A step of a grant points to it too, and is taken in the user's own tier.
  const whose = grant && !borrowedTier ? ', temporary' : '';
  return (
    <WrappingCell
      title={userOf(actor)}
      description={
        mode === 'tier' ? `${tier ?? 'no'} tier${whose}` : `${mode} mode`
      }
    />
  );
}

/** What the record did, and how it ended: the cells from Action on. */
export function ActionCells({ record }: Props): JSX.Element {
  const outcome = OUTCOMES[record.outcome];
  return (
    <>
      <WrappingCell title={record.verb} description={mannerOf(record)} />
      <WrappingCell {...objectOf(record)} />
      <WrappingCell
        title={record.cluster || '–'}
        description={record.cluster && (record.namespace ?? 'whole cluster')}
      />
      <WrappingCell
        {...outcome}
        description={
          record.reason ??
          outcome.description ??
          record.note ??
          effectOf(record)
        }
      />
    </>
  );
}

function mannerOf(record: AuditRecord): string {
  const { verb, operation, replicas, revisions } = record;
  return [
    operation !== verb && operation,
    record.dryRun && 'dry run',
    record.force && 'forced',
    replicas !== undefined && `to ${replicas}`,
    record.key,
    record.reveals && 'reveals values',
    record.count && counted(record.count, 'call'),
    record.sessionOf && `of ${userOf(record.sessionOf)}`,
    record.program,
    record.borrowedTier && `${record.borrowedTier} tier`,
    revisions &&
      `revision${revisions.length > 1 ? 's' : ''} ${revisions.join(' and ')}`,
    record.format?.toUpperCase(),
  ]
    .filter(Boolean)
    .join(', ');
}

function objectOf({ verb, name, kind, resource, subresource }: AuditRecord): {
  title: string;
  description?: string;
} {
  return verb === 'export'
    ? { title: 'Audit history' }
    : {
        title: name ?? (verb === 'agent-token' ? 'Enrolment token' : 'any'),
        description: [kind ?? resource, subresource]
          .filter(Boolean)
          .join(' / '),
      };
}

function effectOf({
  operation,
  changes,
  changedPaths = [],
  exported,
  statusCode,
}: AuditRecord): string | undefined {
  if (exported !== undefined) {
    return counted(exported, 'record');
  }
  const isUpdate = changes ? statusCode !== 201 : operation === 'update';
  const paths = changes?.map(({ path }) => path) ?? changedPaths;
  const more = paths.length > PATHS_NAMED ? ', …' : '';
  return isUpdate ? paths.slice(0, PATHS_NAMED).join(', ') + more : undefined;
}
