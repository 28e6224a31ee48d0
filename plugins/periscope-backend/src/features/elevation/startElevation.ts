import { LoggerService, SchedulerService } from '@backstage/backend-plugin-api';
import { NotificationService } from '@backstage/plugin-notifications-node';
import { Handler } from 'express';
import { Callers } from '../../core/identity/Callers';
import { elevationRoutes } from './elevationRoutes';
import { ElevationServices } from './ElevationServices';
import { Notifier } from './Notifier';
import { scheduleUpkeep } from './scheduleUpkeep';

/** Schedules the upkeep of grants, and gives their routes. */
export async function startElevation(
  parts: Omit<ElevationServices, 'notifier'> & { callers: Callers },
  services: {
    logger: LoggerService;
    notifications: NotificationService;
    scheduler: SchedulerService;
  },
): Promise<Handler> {
  const notifier = new Notifier(parts.grants.settings, services);
  const all = { ...parts, notifier, logger: services.logger };
  await scheduleUpkeep(all, services.scheduler);
  return elevationRoutes(all);
}
