import { AuditorService, LoggerService } from '@backstage/backend-plugin-api';
import { IntentColumns, OutcomeColumns } from './auditEntries';
import { toRecord } from './toRecord';

/** Passes a record on to Backstage's auditor service, and gives the way to pass on its outcome. Nothing waits for it. */
export function tellAuditor(
  { auditor, logger }: { auditor: AuditorService; logger: LoggerService },
  intent: IntentColumns,
): (outcome: OutcomeColumns) => void {
  const metaOf = (outcome?: OutcomeColumns) => ({
    ...toRecord({
      ...intent,
      final_name: outcome?.name ?? intent.name,
      final_outcome: outcome?.outcome ?? 'pending',
      final_status_code: outcome?.status_code ?? null,
      final_reason: outcome?.reason ?? null,
      final_details: outcome?.details ?? null,
    }),
  });
  const warn = (error: unknown): void =>
    logger.warn(
      `The auditor service did not take record ${intent.record_id}: ${error}`,
    );

  // Without the request, whose URL can hold a command. The service hides "low" by default.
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
