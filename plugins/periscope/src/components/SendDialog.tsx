import { toastApiRef, useApi } from '@backstage/frontend-plugin-api';
import {
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
} from '@backstage/ui';
import { ReactNode } from 'react';
import { useRequest } from '../hooks/useRequest';
import { ActionFailure } from './ActionFailure';
import { READABLE } from './readable';

/** A form that stays open until it has been sent: a failure would have nowhere else to show. */
export function SendDialog(props: {
  title: string;
  /** On the button. */
  verb: string;
  /** For the toast. */
  done: string;
  isDestructive?: boolean;
  isComplete: boolean;
  children: ReactNode;
  send(): Promise<unknown>;
  onClose(): void;
}): JSX.Element {
  const { onClose } = props;
  const toasts = useApi(toastApiRef);
  const { isPending, failure, send: request } = useRequest();
  const send = (): Promise<void> =>
    request(async () => {
      await props.send();
      toasts.post({ status: 'success', title: props.done, timeout: 5000 });
      onClose();
    });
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
          destructive={props.isDestructive}
          isDisabled={!props.isComplete}
          loading={isPending}
          onPress={send}
        >
          {props.verb}
        </Button>
      </DialogFooter>
    </Dialog>
  );
}
