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
  const [suspend] = useState(!detail.isSuspended);
  const [verb, doing] = suspend
    ? ['Suspend', 'Suspending']
    : ['Resume', 'Resuming'];
  return (
    <ActionDialog
      {...props}
      action="suspend"
      input={{ suspend }}
      verb={verb}
      doing={doing}
      warning={detail.managedBy}
    >
      <Text as="p">
        {suspend
          ? 'No new Job is started until it is resumed. Running ones go on.'
          : 'It runs on its schedule again, and may make up for a missed run at once.'}
      </Text>
    </ActionDialog>
  );
}
