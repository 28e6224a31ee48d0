import { Text } from '@backstage/ui';
import { Action, DialogProps } from './Action';
import { ActionDialog } from './ActionDialog';

export const restart: Action = {
  label: () => 'Restart',
  Dialog: RestartDialog,
};

/** A row's Restart button opens this too, without the object's details. */
export function RestartDialog(props: DialogProps): JSX.Element {
  const { kind, namespace, name } = props.focus;
  return (
    <ActionDialog
      {...props}
      action="restart"
      input={{}}
      verb="Restart"
      doing="Restarting"
    >
      <Text as="p">
        The pods of the {kind} <strong>{name}</strong> in the namespace{' '}
        <strong>{namespace}</strong> will be replaced, as its update strategy
        says. The restart is recorded under your name.
      </Text>
    </ActionDialog>
  );
}
