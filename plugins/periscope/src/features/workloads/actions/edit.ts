import { lazy } from 'react';
import { Action } from './Action';

export const edit: Action = {
  label: () => 'Edit YAML',
  // The dialog has its own file and chunk, because the editor is large and few users open it.
  Dialog: lazy(() => import('./EditDialog')),
};
