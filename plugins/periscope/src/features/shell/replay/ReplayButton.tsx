import { Button, Flex, Text } from '@backstage/ui';
import { RiPlayLine } from '@remixicon/react';
import { lazy, Suspense, useState } from 'react';

const ReplayDialog = lazy(() => import('./ReplayDialog'));

export function ReplayButton(props: {
  id: string;
  title: string;
}): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <Flex align="center" justify="between" gap="2">
      <Text color="secondary">
        For its author and audit admins only. Each replay is recorded.
      </Text>
      <Button
        variant="primary"
        iconStart={<RiPlayLine />}
        style={{ flexShrink: 0 }}
        onPress={() => setOpen(true)}
      >
        Replay
      </Button>
      <Suspense>
        {isOpen && <ReplayDialog {...props} onClose={() => setOpen(false)} />}
      </Suspense>
    </Flex>
  );
}
