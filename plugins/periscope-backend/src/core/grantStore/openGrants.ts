import {
  LoggerService,
  RootLifecycleService,
} from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { ElevationSettings } from '../config/elevationSettings';
import { ActiveGrants } from './ActiveGrants';
import { GrantStore } from './GrantStore';

export interface Grants {
  settings: ElevationSettings;
  store: GrantStore;
  activeGrants: ActiveGrants;
}

export async function openGrants(
  settings: ElevationSettings,
  knex: Knex,
  services: { logger: LoggerService; rootLifecycle: RootLifecycleService },
): Promise<Grants> {
  const store = new GrantStore(knex);
  const activeGrants = new ActiveGrants(store, settings.rules, services.logger);
  await activeGrants.start();
  services.rootLifecycle.addBeforeShutdownHook(() => activeGrants.stop());
  return { settings, store, activeGrants };
}
