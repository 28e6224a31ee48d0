import { Dialog, DialogBody, DialogHeader } from '@backstage/ui';
import { CSSProperties, ReactNode } from 'react';

const AT_THE_SIDE: CSSProperties = {
  position: 'fixed',
  inset: '0 0 0 auto',
  height: '100vh',
  maxHeight: '100vh',
  maxWidth: '100vw',
  borderRadius: 0,
};

/** A dialog along the window's right edge. */
export function SideDrawer(props: {
  title: string;
  width?: number;
  children: ReactNode;
  onClose(): void;
}): JSX.Element {
  return (
    <Dialog
      isOpen
      width={props.width ?? 720}
      style={AT_THE_SIDE}
      onOpenChange={props.onClose}
    >
      <DialogHeader>{props.title}</DialogHeader>
      <DialogBody>{props.children}</DialogBody>
    </Dialog>
  );
}
