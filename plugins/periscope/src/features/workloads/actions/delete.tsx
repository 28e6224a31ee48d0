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
  // The one that the dialog was opened for, not a namesake that has replaced it since.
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
          ? 'The pod is stopped, whatever its disruption budget says. If it has an owner, that makes a new one.'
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
