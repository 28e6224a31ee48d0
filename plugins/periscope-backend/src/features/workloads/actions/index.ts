import { ActionInputs, ActionName } from '@periscope/plugin-periscope-common';
import { Action } from './Action';
import { remove } from './delete';
import { edit } from './edit';
import { evict } from './evict';
import { restart } from './restart';
import { reveal } from './reveal';
import { rollback } from './rollback';
import { scale } from './scale';
import { suspend } from './suspend';
import { trigger } from './trigger';

/** Every workload action. The compiler demands an entry for each key of `ActionInputs`. */
export const ACTIONS: { [Name in ActionName]: Action<ActionInputs[Name]> } = {
  restart,
  scale,
  rollback,
  trigger,
  suspend,
  evict,
  reveal,
  edit,
  delete: remove,
};
