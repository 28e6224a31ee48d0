import { Flex, Text } from '@backstage/ui';
import { RiInboxLine } from '@remixicon/react';
import { ReactNode } from 'react';

/** There is nothing to show, and nothing is wrong. */
export function EmptyNote(props: {
  title: string;
  children: ReactNode;
}): JSX.Element {
  return (
    <Flex direction="column" align="center" gap="2" py="8" px="4">
      <RiInboxLine size={32} color="var(--bui-fg-secondary)" aria-hidden />
      <Text variant="body-large" weight="bold">
        {props.title}
      </Text>
      <Text
        as="p"
        color="secondary"
        style={{ maxWidth: '70ch', textAlign: 'center' }}
      >
        {props.children}
      </Text>
    </Flex>
  );
}
