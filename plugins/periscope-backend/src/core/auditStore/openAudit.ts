import {
  AuditorService,
  SchedulerService,
} from '@backstage/backend-plugin-api';
import { Knex } from 'knex';
import { AuditSettings } from '../config/auditSettings';
import { AuditWriter } from './AuditWriter';
import { ChainKeeper } from './chain/ChainKeeper';
import { ChainKeys } from './chain/ChainKeys';
import { chainOlderEntries } from './chain/chainOlderEntries';
import { DeniedReads } from './DeniedReads';
import { EntryQueue } from './EntryQueue';
import { Outbox } from './Outbox';
import { SinkServices, startSinks } from './sinks/startSinks';

export interface Audit {
  knex: Knex;
  settings: AuditSettings;
  writer: AuditWriter;
  outbox: Outbox;
  deniedReads: DeniedReads;
  keeper: ChainKeeper;
}

export async function openAudit(
  settings: AuditSettings,
  knex: Knex,
  services: SinkServices & {
    auditor: AuditorService;
    scheduler: SchedulerService;
  },
): Promise<Audit> {
  const { logger } = services;
  const keys = new ChainKeys(settings);
  await chainOlderEntries(knex, logger);
  // Retention may run as soon as it is scheduled, and must know of every sink by then.
  await startSinks(knex, services);

  const keeper = new ChainKeeper(knex, keys, settings.retentionDays, logger);
  await keeper.schedule(services.scheduler);
  const writer = new AuditWriter(new EntryQueue(knex, keys), services);
  const outbox = new Outbox(knex, writer, logger);
  services.rootLifecycle.addBeforeShutdownHook(async () => {
    await Promise.all([outbox.stop(), writer.stop()]);
  });
  return {
    knex,
    settings,
    writer,
    outbox,
    deniedReads: new DeniedReads(writer),
    keeper,
  };
}
