import { Button, Flex } from '@backstage/ui';
import { ReactNode, useState } from 'react';
import { Row, RowState } from './rows';

const PAGE_SIZE = 50;
const NEEDS_ATTENTION: RowState[] = [
  'denied',
  'invalid',
  'conflict',
  'failed',
  'unknown',
];

/** The first rows of a long file, and any later ones that need attention. */
export function DocumentList(props: {
  rows: Row[];
  children(row: Row): ReactNode;
}): JSX.Element {
  const [limit, setLimit] = useState(PAGE_SIZE);
  const later = props.rows
    .slice(limit)
    .filter(
      row => NEEDS_ATTENTION.includes(row.state) || row.operation === 'delete',
    );
  const shown = [...props.rows.slice(0, limit), ...later.slice(0, PAGE_SIZE)];
  const hidden = props.rows.length - shown.length;
  return (
    <>
      <ul
        aria-label="Documents"
        style={{ listStyle: 'none', margin: 0, padding: 0 }}
      >
        {shown.map(props.children)}
      </ul>
      {hidden > 0 && (
        <Flex justify="center" py="2">
          <Button
            variant="secondary"
            onPress={() => setLimit(limit + PAGE_SIZE)}
          >
            Show more ({hidden} hidden)
          </Button>
        </Flex>
      )}
    </>
  );
}
