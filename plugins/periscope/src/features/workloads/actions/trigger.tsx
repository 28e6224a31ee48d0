import { Text } from '@backstage/ui';
import { Action, DialogProps } from './Action';
import { ActionDialog } from './ActionDialog';

export const trigger: Action = {
  label: () => 'Run now',
  Dialog: TriggerDialog,
};

function TriggerDialog(props: DialogProps): JSX.Element {
  return (
    <ActionDialog
      {...props}
      action="trigger"
      input={{}}
      verb="Run"
      doing="Running"
    >
      <Text as="p">
        A Job is made from the CronJob's template now, even if another is
        running. The schedule does not change.
      </Text>
    </ActionDialog>
  );
}
