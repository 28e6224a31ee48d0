import { AccessDecision } from '@periscope/plugin-periscope-common';
import { ReactNode } from 'react';

/** A button in an object's action bar, with the decision that enables or disables it. */
export interface Control {
  /** Stays the same when the label changes, so that the button keeps the focus. */
  id: string;
  /** Names the button in the note that explains why it is disabled. */
  label: string;
  /** Undefined while it is loading. */
  decision?: AccessDecision;
  button: ReactNode;
}
