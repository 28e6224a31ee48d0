import { Button, Flex } from '@backstage/ui';
import { ReactNode, useState } from 'react';

/** Paging by cursor. The usual labels are for a list that is newest first. */
export function usePages([back, on]: [string, string] = ['Newer', 'Older']): {
  cursor?: string;
  /** The buttons, if there is more than one page. */
  controls(nextCursor: string | undefined): ReactNode;
} {
  // The cursor of each page after the first, up to the one on screen.
  const [cursors, setCursors] = useState<string[]>([]);
  const cursor = cursors.at(-1);
  return {
    cursor,
    controls: older =>
      (cursor || older) && (
        <Flex justify="end" gap="2" pt="3">
          <Button
            variant="secondary"
            isDisabled={!cursor}
            onPress={() => setCursors(cursors.slice(0, -1))}
          >
            {back}
          </Button>
          <Button
            variant="secondary"
            isDisabled={!older}
            onPress={() => older && setCursors([...cursors, older])}
          >
            {on}
          </Button>
        </Flex>
      ),
  };
}
