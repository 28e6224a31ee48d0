import { Text } from '@backstage/ui';
import { useState } from 'react';
import { Action, DetailDialogProps } from './Action';
import { ActionDialog } from './ActionDialog';

export const evict: Action = {
  label: () => 'Evict',
  Dialog: EvictDialog,
  closesDrawer: true,
};

function EvictDialog({ detail, ...props }: DetailDialogProps): JSX.Element {
  const [{ uid }] = useState(detail);
  return (
    <ActionDialog
      {...props}
      action="evict"
      input={{ uid }}
      verb="Evict"
      doing="Evicting"
    >
      <Text as="p">
        The pod is stopped, unless a disruption budget forbids that now. Its
        controller, if any, creates a replacement.
      </Text>
    </ActionDialog>
  );
}
