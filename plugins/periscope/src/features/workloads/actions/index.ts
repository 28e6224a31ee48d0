import { ActionName } from '@periscope/plugin-periscope-common';
import { Action } from './Action';
import { remove } from './delete';
import { edit } from './edit';
import { evict } from './evict';
import { restart } from './restart';
import { rollback } from './rollback';
import { scale } from './scale';
import { suspend } from './suspend';
import { trigger } from './trigger';

/** `reveal` has a button for each key of a Secret, in `SecretKeys`, instead of one in the action bar. */
export type BarActionName = Exclude<ActionName, 'reveal'>;

/** The action bar's buttons, in their order. The compiler demands an entry for each key of `ActionInputs`. */
export const ACTIONS: Record<BarActionName, Action> = {
  restart,
  scale,
  rollback,
  trigger,
  suspend,
  evict,
  edit,
  delete: remove,
};
