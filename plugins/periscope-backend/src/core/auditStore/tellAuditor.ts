import { AuditorService, LoggerService } from '@backstage/backend-plugin-api';
import { IntentColumns, OutcomeColumns } from './auditEntries';
import { recordAsOf } from './toRecord';

/** A record is JSON, which its interface cannot show. */
type Meta = Parameters<AuditorService['createEvent']>[0]['meta'];

/**
 * Passes a record to Backstage's auditor service, and returns a callback for its outcome. Nothing waits for the service.
 *
 * This is not an `AuditSink`, because a sink gets only what is stored, later, and on any replica. The auditor service
 * must get an outcome that the database cannot store, and it ends an event through the object that began it.
 */
export function tellAuditor(
  { auditor, logger }: { auditor: AuditorService; logger: LoggerService },
  intent: IntentColumns,
): (outcome: OutcomeColumns) => void {
  const metaOf = (outcome?: OutcomeColumns) =>
    recordAsOf(intent, outcome) as unknown as Meta;
  const warn = (error: unknown): void =>
    logger.warn(
      `The auditor service did not take record ${intent.record_id}: ${error}`,
    );

  // The request is left out, since its URL can hold a command. The service hides the severity "low" by default.
  const event = auditor.createEvent({
    eventId: 'audit-record',
    severityLevel: 'medium',
    meta: metaOf(),
  });
  event.catch(warn);
  return outcome => {
    const meta = metaOf(outcome);
    event
      .then(opened =>
        outcome.outcome === 'success'
          ? opened.success({ meta })
          : opened.fail({
              meta,
              error: new Error(outcome.reason ?? outcome.outcome),
            }),
      )
      .catch(warn);
  };
}
