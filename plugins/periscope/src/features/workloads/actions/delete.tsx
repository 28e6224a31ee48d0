import { Text, TextField } from '@backstage/ui';
import { useState } from 'react';
import { Action, DetailDialogProps } from './Action';
import { ActionDialog } from './ActionDialog';

export const remove: Action = {
  label: () => 'Delete',
  Dialog: DeleteDialog,
  closesDrawer: true,
};

function DeleteDialog({ detail, ...props }: DetailDialogProps): JSX.Element {
  // The object that the dialog was opened for, not a replacement with the same name.
  const [{ kind, name, uid }] = useState(detail);
  const [typed, setTyped] = useState('');
  const isPod = kind === 'Pod';
  return (
    <ActionDialog
      {...props}
      action="delete"
      input={isPod || typed === name ? { uid } : undefined}
      verb="Delete"
      doing="Deleting"
      isDestructive
      warning={isPod ? undefined : detail.managedBy}
    >
      <Text as="p">
        {isPod
          ? 'The pod is stopped, whatever its disruption budget says. Its controller, if any, creates a replacement.'
          : `The ${kind} and everything that it owns will be deleted. This cannot be undone.`}
      </Text>
      {!isPod && (
        <TextField
          label={`Type ${name} to confirm`}
          value={typed}
          onChange={setTyped}
        />
      )}
    </ActionDialog>
  );
}
