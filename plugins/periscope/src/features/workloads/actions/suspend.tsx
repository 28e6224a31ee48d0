import { Text } from '@backstage/ui';
import { useState } from 'react';
import { Action, DetailDialogProps } from './Action';
import { ActionDialog } from './ActionDialog';

export const suspend: Action = {
  label: ({ isSuspended }) => (isSuspended ? 'Resume' : 'Suspend'),
  Dialog: SuspendDialog,
};

function SuspendDialog({ detail, ...props }: DetailDialogProps): JSX.Element {
  // As it was when the dialog opened, so that a change meanwhile cannot turn the button into its opposite.
  const [isSuspending] = useState(!detail.isSuspended);
  const [verb, doing] = isSuspending
    ? ['Suspend', 'Suspending']
    : ['Resume', 'Resuming'];
  return (
    <ActionDialog
      {...props}
      action="suspend"
      input={{ suspend: isSuspending }}
      verb={verb}
      doing={doing}
      warning={detail.managedBy}
    >
      <Text as="p">
        {isSuspending
          ? 'No new Job starts until the CronJob is resumed. Running Jobs continue.'
          : 'The CronJob runs on its schedule again, and may start a missed run immediately.'}
      </Text>
    </ActionDialog>
  );
}
