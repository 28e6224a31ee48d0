import { Dialog, DialogBody, DialogHeader, Flex } from '@backstage/ui';
import { ReactNode } from 'react';

/** As large as a terminal needs. Escape and a click beside it leave it open: one is the shell's, the other a slip. */
export function TerminalDialog(props: {
  title: string;
  onClose(): void;
  children: ReactNode;
}): JSX.Element {
  return (
    <Dialog
      isOpen
      isDismissable={false}
      isKeyboardDismissDisabled
      width={1200}
      height="85vh"
      onOpenChange={props.onClose}
    >
      <DialogHeader>{props.title}</DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="3" style={{ height: '100%' }}>
          {props.children}
        </Flex>
      </DialogBody>
    </Dialog>
  );
}
