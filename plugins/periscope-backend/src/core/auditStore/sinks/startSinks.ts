import {
  LoggerService,
  RootLifecycleService,
} from '@backstage/backend-plugin-api';
import type { AuditSink } from '@periscope/plugin-periscope-node';
import { Knex } from 'knex';
import { Meters } from '../../util/Meters';
import { SinkDelivery } from './SinkDelivery';

export interface SinkServices {
  auditSinks: AuditSink[];
  logger: LoggerService;
  meters: Meters;
  rootLifecycle: RootLifecycleService;
}

/** Gives each sink a cursor and a loop of its own, so that one sink's outage delays no other. */
export async function startSinks(
  knex: Knex,
  services: SinkServices,
): Promise<void> {
  for (const sink of services.auditSinks) {
    const delivery = new SinkDelivery(knex, sink, services);
    await delivery.register();
    // A sink may send to another plugin of this backend, which is not ready until start-up ends.
    services.rootLifecycle.addStartupHook(() => delivery.start());
    services.rootLifecycle.addBeforeShutdownHook(() => delivery.stop());
  }
}
