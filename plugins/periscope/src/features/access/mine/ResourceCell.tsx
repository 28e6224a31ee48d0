import { Cell, Flex, Text } from '@backstage/ui';
import {
  MatrixCell,
  MatrixRow,
  spellResource,
} from '@periscope/plugin-periscope-common';
import { Link } from '../../../components/links';
import { useAccessLocation } from '../useAccessLocation';
import { someOf } from '../words';

/** A row's name, which asks who else may, and in words what its marks cannot say. */
export function ResourceCell({ row }: { row: MatrixRow }): JSX.Element {
  const { hrefOf } = useAccessLocation();
  const resource = spellResource(row);
  const [verb] = Object.keys(row.cells);
  return (
    <Cell>
      <Flex direction="column" gap="0.5" style={{ overflowWrap: 'anywhere' }}>
        <Link href={hrefOf('who-can', { verb, resource })} standalone>
          {resource}
        </Link>
        {notesOn(row).map(note => (
          <Text key={note} color="secondary">
            {note}
          </Text>
        ))}
      </Flex>
    </Cell>
  );
}

function notesOn(row: MatrixRow): string[] {
  const verbsByLimit = new Map<string, string[]>();
  for (const [verb, cell] of Object.entries(row.cells)) {
    const limit = limitOf(cell);
    if (limit) {
      verbsByLimit.set(limit, [...(verbsByLimit.get(limit) ?? []), verb]);
    }
  }
  const { get, create } = row.cells;
  const isHalfOfShell =
    /^pods\/(exec|attach|portforward)$/.test(spellResource(row)) &&
    get?.state !== create?.state;
  return [...verbsByLimit]
    .map(([limit, verbs]) => `${verbs.join(', ')}: ${limit}`)
    .concat(isHalfOfShell ? ['Periscope needs both get and create'] : []);
}

function limitOf(cell: MatrixCell): string | undefined {
  switch (cell.state) {
    case 'named':
      return `only ${someOf(cell.names)}`;
    case 'restart':
      return `only to restart or scale ${someOf(cell.names ?? [])}`.trim();
    case 'withheld':
      return `needs periscope.${cell.permission}`;
    default:
      return undefined;
  }
}
