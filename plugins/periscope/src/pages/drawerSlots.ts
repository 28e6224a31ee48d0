import { lazy } from 'react';
import { ShellControls } from '../features/shell/ShellControls';
import { DrawerSlots } from '../features/workloads/drawer/DrawerSlots';

/** Adds logs and shells to an object's drawer. */
export const DRAWER_SLOTS: DrawerSlots = {
  Logs: lazy(() =>
    import('../features/logs/ObjectLogs').then(m => ({
      default: m.ObjectLogs,
    })),
  ),
  Controls: ShellControls,
};
