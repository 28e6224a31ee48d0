import {
  LoggerService,
  RootLifecycleService,
} from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { ElevationSettings } from '../settings/elevationSettings';
import { GrantStore } from './GrantStore';
import { Loans } from './Loans';

export interface Grants {
  settings: ElevationSettings;
  store: GrantStore;
  loans: Loans;
}

export async function openGrants(
  settings: ElevationSettings,
  knex: Knex,
  services: { logger: LoggerService; rootLifecycle: RootLifecycleService },
): Promise<Grants> {
  const store = new GrantStore(knex);
  const loans = new Loans(store, settings.rules, services.logger);
  await loans.start();
  services.rootLifecycle.addBeforeShutdownHook(() => loans.stop());
  return { settings, store, loans };
}
