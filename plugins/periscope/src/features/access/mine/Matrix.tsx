import {
  Button,
  Cell,
  ColumnConfig,
  Flex,
  Table,
  Text,
  VisuallyHidden,
} from '@backstage/ui';
import {
  AccessMatrix,
  MATRIX_PAGE_SIZE,
  MATRIX_VERBS,
  MatrixCell,
  MatrixRow,
  spellResource,
} from '@periscope/plugin-periscope-common';
import { EmptyNote } from '../../../components/EmptyNote';
import { PolledScreen } from '../../../components/PolledScreen';
import { Sideways } from '../../../components/Sideways';
import { Tone, ToneIcon } from '../../../components/ToneIcon';
import { UndiscoveredNote } from '../../../components/UndiscoveredNote';
import { QueryField, QueryFields } from '../QueryFields';
import { useAccessAnswer } from '../useAccessAnswer';
import { useAccessLocation } from '../useAccessLocation';
import { describePlace } from '../words';
import { ResourceCell } from './ResourceCell';

const MARKS: Record<MatrixCell['state'], [Tone, string]> = {
  yes: ['good', 'Yes'],
  named: ['warning', 'In part'],
  restart: ['warning', 'In part'],
  withheld: ['denied', 'Withheld by the portal'],
  no: ['neutral', 'No'],
};

const COLUMNS: ColumnConfig<MatrixRow & { id: string }>[] = [
  {
    id: 'resource',
    label: 'Resource',
    width: '27%',
    isRowHeader: true,
    cell: row => <ResourceCell row={row} />,
  },
  ...MATRIX_VERBS.map(verb => ({
    id: verb,
    label: verb,
    width: verb === 'deletecollection' ? ('16%' as const) : undefined,
    cell: ({ cells: { [verb]: cell } }: MatrixRow) => (
      <Cell>
        <Flex style={{ position: 'relative' }}>
          {cell && <ToneIcon tone={MARKS[cell.state][0]} />}
          <VisuallyHidden>
            {cell ? MARKS[cell.state][1] : 'No such verb'}
          </VisuallyHidden>
        </Flex>
      </Cell>
    ),
  })),
];

/** Resources by verbs, as the cluster decides them for the user. */
export function Matrix({ cluster }: { cluster: string }): JSX.Element {
  const { get } = useAccessLocation();
  const namespace = get('namespace');
  const polled = useAccessAnswer(cluster, 'access/matrix', {
    namespace,
    search: get('search'),
    cursor: get('cursor'),
  });
  return (
    <>
      <Text as="h3" variant="body-large" weight="bold" style={{ marginTop: 8 }}>
        What you may do {describePlace(namespace)}
      </Text>
      <QueryFields>
        <QueryField
          parameter="namespace"
          label="Namespace"
          placeholder="Across the cluster"
        />
        <QueryField parameter="search" label="Resource" placeholder="All" />
      </QueryFields>
      {!namespace && (
        <Text color="secondary">
          You may have more permissions in some namespaces. Type one to see
          them.
        </Text>
      )}
      <UndiscoveredNote
        title="Some resources may be missing"
        undiscovered={polled.value?.undiscovered}
      />
      <PolledScreen
        polled={polled}
        subject="permissions"
        loadingLabel="Asking the cluster…"
      >
        {matrix =>
          matrix.total > 0 ? (
            <Page {...matrix} />
          ) : (
            <EmptyNote title="No such resource">
              The cluster serves none by that name
              {namespace && ' in a namespace'}.
            </EmptyNote>
          )
        }
      </PolledScreen>
    </>
  );
}

function Page({ items, total, nextCursor }: AccessMatrix): JSX.Element {
  const { get, change } = useAccessLocation();
  const start = Number(get('cursor'));
  const previous =
    start > MATRIX_PAGE_SIZE ? `${start - MATRIX_PAGE_SIZE}` : '';
  const states = new Set(
    items.flatMap(({ cells }) => Object.values(cells)).map(c => c.state),
  );
  const legend = new Map(
    (Object.keys(MARKS) as MatrixCell['state'][])
      .filter(state => states.has(state))
      .map(state => MARKS[state]),
  );
  return (
    <>
      <Flex gap="4" style={{ flexWrap: 'wrap' }}>
        {[...legend].map(([tone, words]) => (
          <Flex key={tone} gap="1" align="center">
            <ToneIcon tone={tone} />
            <Text color="secondary">{words}</Text>
          </Flex>
        ))}
      </Flex>
      <Sideways minWidth={1000}>
        <Table
          columnConfig={COLUMNS}
          data={items.map(row => ({ ...row, id: spellResource(row) }))}
          pagination={{ type: 'none' }}
        />
      </Sideways>
      {(start > 0 || nextCursor) && (
        <Flex justify="end" align="center" gap="2">
          <Text color="secondary">
            {Math.min(start + 1, total)} to{' '}
            {Math.min(start + MATRIX_PAGE_SIZE, total)} of {total}
          </Text>
          <Button
            variant="secondary"
            isDisabled={start === 0}
            onPress={() => change({ cursor: previous })}
          >
            Previous
          </Button>
          <Button
            variant="secondary"
            isDisabled={!nextCursor}
            onPress={() => change({ cursor: nextCursor })}
          >
            Next
          </Button>
        </Flex>
      )}
      <Text color="secondary">
        A blank is a verb that the resource does not have. A quota, another
        admission policy, or a limit on Periscope's own permissions can still
        block a call.
      </Text>
    </>
  );
}
