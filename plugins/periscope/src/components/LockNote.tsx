import { Flex, Text } from '@backstage/ui';
import { RiLockLine } from '@remixicon/react';
import { ReactNode } from 'react';

/** Says quietly what the user may not do or see. */
export function LockNote({ children }: { children: ReactNode }): JSX.Element {
  return (
    <Flex gap="2" role="note">
      <RiLockLine
        size={16}
        color="var(--bui-fg-secondary)"
        style={{ flexShrink: 0, marginTop: 2 }}
        aria-hidden
      />
      <Text color="secondary">{children}</Text>
    </Flex>
  );
}
