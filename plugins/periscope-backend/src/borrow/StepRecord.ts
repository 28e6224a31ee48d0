import { ServiceUnavailableError } from '@backstage/errors';
import { ChangeDetails } from '@periscope/plugin-periscope-common';
import { Attempt, Intent, intentOf } from '../audit/Attempt';
import { AuditWriter } from '../audit/AuditWriter';
import { StoredGrant } from '../grants/StoredGrant';
import { Place, withOnlyLoan } from '../identity/accessOf';
import { Refusal } from '../identity/refusals';
import { Caller } from '../identity/Callers';

type Subject = Pick<StoredGrant, 'id' | 'borrower' | 'tier' | 'seconds'>;

export function stepAttempt(
  step: string,
  { borrower, tier, seconds }: Subject,
  details?: ChangeDetails,
): Attempt {
  return {
    verb: `borrow-${step}`,
    kind: 'Grant',
    name: borrower,
    details: { borrowedTier: tier, borrowedSeconds: seconds, ...details },
    dryRun: false,
  };
}

/** The record of one step of a grant. */
export class StepRecord {
  static by(
    caller: Caller,
    step: string,
    grant: Subject,
    more: { writer: AuditWriter; place: Place; details: ChangeDetails },
  ): StepRecord {
    // A step is never taken by virtue of a loan.
    const person = withOnlyLoan(caller.person, undefined);
    const attempt = stepAttempt(step, grant, more.details);
    return new StepRecord(more.writer, {
      ...intentOf({ ...caller, person }, more.place, attempt),
      grant: grant.id,
    });
  }

  constructor(
    private readonly writer: AuditWriter,
    private readonly intent: Intent,
  ) {}

  async refuse({ reason, error }: Refusal): Promise<never> {
    await this.writer.note(this.intent, { outcome: 'denied', reason });
    throw error;
  }

  /** Stores the record, and only then makes the change. That gives false if another came first, and `lost` is thrown. */
  async around(change: () => Promise<boolean>, lost: Refusal): Promise<void> {
    const record = await this.writer.begin(this.intent).catch(() => {
      throw new ServiceUnavailableError(
        "Nothing was changed, because the audit record could not be stored. Try again, or ask your platform team to check Periscope's database.",
      );
    });
    const isMade = await change().catch(async error => {
      await record.finish({
        outcome: 'unknown',
        reason: 'The database did not confirm it',
      });
      throw error;
    });
    if (!isMade) {
      await record.finish({ outcome: 'denied', reason: lost.reason });
      throw lost.error;
    }
    await record.finish({ outcome: 'success' });
  }
}
