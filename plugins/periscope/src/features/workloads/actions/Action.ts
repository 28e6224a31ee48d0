import { ObjectDetail } from '@periscope/plugin-periscope-common';
import { ComponentType } from 'react';
import { Focus } from '../../../routes';

export interface DialogProps {
  focus: Focus;
  /** `isDone` if the action was carried out. */
  onClose(isDone?: boolean): void;
}

export type DetailDialogProps = DialogProps & { detail: ObjectDetail };

/** A button in the action bar. The backend decides which objects have it, and whether the user may press it. */
export interface Action {
  label(detail: ObjectDetail): string;
  /** Collects the input and runs the action, usually through `ActionDialog`. It may be lazy. */
  Dialog: ComponentType<DetailDialogProps>;
  /** For an action that removes the object. After any other, the drawer loads the object again. */
  closesDrawer?: boolean;
}
