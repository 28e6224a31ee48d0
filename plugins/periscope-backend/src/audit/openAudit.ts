import {
  AuditorService,
  DatabaseService,
  LoggerService,
  RootLifecycleService,
  SchedulerService,
} from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { Meters } from '../lib/Meters';
import { AuditSettings } from '../settings/auditSettings';
import { AuditWriter } from './AuditWriter';
import { ChainKeeper } from './chain/ChainKeeper';
import { ChainKeys } from './chain/ChainKeys';
import { chainOlderEntries } from './chain/chainOlderEntries';
import { EntryQueue } from './EntryQueue';
import { openAuditDatabase } from './openAuditDatabase';
import { Refusals } from './Refusals';

export interface Audit {
  knex: Knex;
  settings: AuditSettings;
  writer: AuditWriter;
  refusals: Refusals;
  keeper: ChainKeeper;
}

export async function openAudit(
  settings: AuditSettings,
  services: {
    auditor: AuditorService;
    database: DatabaseService;
    logger: LoggerService;
    meters: Meters;
    rootLifecycle: RootLifecycleService;
    scheduler: SchedulerService;
  },
): Promise<Audit> {
  const { logger } = services;
  const knex = await openAuditDatabase(services.database, logger);
  const keys = new ChainKeys(settings);
  await chainOlderEntries(knex, logger);

  const keeper = new ChainKeeper(knex, keys, settings.retentionDays, logger);
  await keeper.schedule(services.scheduler);
  const writer = new AuditWriter(new EntryQueue(knex, keys), services);
  services.rootLifecycle.addBeforeShutdownHook(() => writer.stop());
  return { knex, settings, writer, refusals: new Refusals(writer), keeper };
}
