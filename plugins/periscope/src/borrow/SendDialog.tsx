import { toastApiRef, useApi } from '@backstage/frontend-plugin-api';
import {
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
} from '@backstage/ui';
import { ReactNode, useState } from 'react';
import { describeFailure, Failure } from '../api/describeFailure';
import { ActionFailure } from '../components/ActionFailure';
import { READABLE } from '../components/readable';

/** A form that stays open until it has been sent: a failure would have nowhere else to show. */
export function SendDialog(props: {
  title: string;
  /** On the button. */
  verb: string;
  /** For the toast. */
  done: string;
  isComplete: boolean;
  children: ReactNode;
  send(): Promise<void>;
  onClose(): void;
}): JSX.Element {
  const { onClose } = props;
  const toasts = useApi(toastApiRef);
  const [{ isPending, failure }, setState] = useState<{
    isPending?: boolean;
    failure?: Failure;
  }>({});
  const send = async (): Promise<void> => {
    setState({ isPending: true });
    try {
      await props.send();
      toasts.post({ status: 'success', title: props.done, timeout: 5000 });
      onClose();
    } catch (error) {
      setState({ failure: describeFailure(error) });
    }
  };
  return (
    <Dialog isOpen width={560} onOpenChange={() => isPending || onClose()}>
      <DialogHeader>{props.title}</DialogHeader>
      <DialogBody>
        <Flex
          direction="column"
          gap="4"
          style={{ ...READABLE, overflowWrap: 'anywhere' }}
        >
          {props.children}
          <ActionFailure failure={failure} />
        </Flex>
      </DialogBody>
      <DialogFooter>
        <Button variant="secondary" isDisabled={isPending} onPress={onClose}>
          Cancel
        </Button>
        <Button
          isDisabled={!props.isComplete}
          isPending={isPending}
          onPress={send}
        >
          {props.verb}
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
