import { ComponentType, ReactNode } from 'react';
import { Control } from '../../../components/Control';
import { Focus } from '../../../routes';

/** The parts of an object's drawer that belong to other features. The page supplies them. */
export interface DrawerSlots {
  /** The content of the Logs tab. It may be lazy. */
  Logs: ComponentType<{ focus: Focus }>;
  /** Wraps the drawer's content, and gives it more buttons for the action bar. */
  Controls: ComponentType<{
    focus: Focus;
    /** The object's status, once it has loaded. */
    status?: string;
    children(controls: Control[]): ReactNode;
  }>;
}
