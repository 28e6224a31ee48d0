import { toastApiRef, useApi } from '@backstage/frontend-plugin-api';
import {
  Alert,
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
} from '@backstage/ui';
import { ActionInputs, ActionName } from '@periscope/plugin-periscope-common';
import { ReactNode } from 'react';
import { ActionFailure } from '../../../components/ActionFailure';
import { useReason } from '../../../components/useReason';
import { DialogProps } from './Action';
import { useAction } from './useAction';

/** Asks before an action, and stays open until it has succeeded: a failure would have nowhere else to show. */
export function ActionDialog<Name extends ActionName>(
  props: DialogProps & {
    action: Name;
    /** Undefined while the form is not complete. */
    input: Omit<ActionInputs[Name], 'reason'> | undefined;
    /** Whatever the cluster requires. */
    needsReason?: boolean;
    /** Such as "Restart". */
    verb: string;
    /** Such as "Restarting". */
    doing: string;
    warning?: string;
    isDestructive?: boolean;
    width?: number;
    children: ReactNode;
  },
): JSX.Element {
  const {
    focus,
    action,
    input,
    verb,
    doing,
    warning,
    width = 520,
    onClose,
  } = props;
  const toasts = useApi(toastApiRef);
  const { isPending, failure, act } = useAction(focus);
  const { field, reason, isMissing } = useReason(focus.cluster, {
    isAlwaysRequired: props.needsReason,
  });
  const confirm = async (): Promise<void> => {
    const result =
      input && (await act(action, input as ActionInputs[Name], reason));
    if (result) {
      toasts.post({
        status: result.warning ? 'warning' : 'success',
        title: `${doing} ${focus.name} on ${focus.cluster}`,
        ...(result.warning
          ? { description: result.warning }
          : { timeout: 5000 }),
      });
      onClose(true);
    }
  };
  return (
    <Dialog isOpen width={width} onOpenChange={() => isPending || onClose()}>
      <DialogHeader>
        {verb} {focus.name} on {focus.cluster}?
      </DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="3">
          {props.children}
          {field}
          {warning && <Alert status="warning" icon title={warning} />}
          <ActionFailure failure={failure} />
        </Flex>
      </DialogBody>
      <DialogFooter>
        <Button
          variant="secondary"
          isDisabled={isPending}
          onPress={() => onClose()}
        >
          Cancel
        </Button>
        <Button
          variant="primary"
          destructive={props.isDestructive}
          isDisabled={!input || isMissing}
          loading={isPending}
          onPress={confirm}
        >
          {verb}
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
