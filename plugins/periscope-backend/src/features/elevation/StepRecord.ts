import { ServiceUnavailableError } from '@backstage/errors';
import { ChangeDetails } from '@periscope/plugin-periscope-common';
import { Attempt, Intent, intentOf } from '../../core/auditStore/Attempt';
import { Audit } from '../../core/auditStore/openAudit';
import { StoredGrant } from '../../core/grantStore/StoredGrant';
import { Place, withOnlyGrant } from '../../core/identity/accessOf';
import { Caller } from '../../core/identity/Callers';
import { Denial } from '../../core/identity/denials';

type Subject = Pick<StoredGrant, 'id' | 'requester' | 'tier' | 'seconds'>;

export function stepAttempt(
  step: string,
  { requester, tier, seconds }: Subject,
  details?: ChangeDetails,
): Attempt {
  return {
    verb: `borrow-${step}`,
    kind: 'Grant',
    name: requester,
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
    more: { audit: Audit; place: Place; details: ChangeDetails },
  ): StepRecord {
    return new StepRecord(more.audit, {
      ...intentOf(
        inOwnTier(caller),
        more.place,
        stepAttempt(step, grant, more.details),
      ),
      grant: grant.id,
    });
  }

  /** For a caller who may not see the grant. Users can read their own records, so this record has only the grant's id. */
  static byStranger(
    caller: Caller,
    step: string,
    id: string,
    more: { audit: Audit; place: Place },
  ): StepRecord {
    const attempt = { verb: `borrow-${step}`, kind: 'Grant', dryRun: false };
    return new StepRecord(more.audit, {
      ...intentOf(inOwnTier(caller), more.place, attempt),
      grant: id,
    });
  }

  constructor(
    private readonly audit: Audit,
    private readonly intent: Intent,
  ) {}

  async deny({ reason, error }: Denial): Promise<never> {
    await this.audit.writer.note(this.intent, { outcome: 'denied', reason });
    throw error;
  }

  /**
   * Stores the record, and only then makes the change. If `change` returns false, another step came first, and `lost`
   * is thrown.
   */
  async around(change: () => Promise<boolean>, lost: Denial): Promise<void> {
    const record = await this.audit.writer.begin(this.intent).catch(() => {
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

  /** Like `around`, for a step that gives no access, and so is taken even while its record cannot be stored. */
  async despiteOutage(
    change: () => Promise<boolean>,
    lost: Denial,
  ): Promise<void> {
    const { outcome } = await this.audit.outbox.around(this.intent, async () =>
      (await change())
        ? { outcome: 'success' }
        : { outcome: 'denied', reason: lost.reason },
    );
    if (outcome !== 'success') {
      throw lost.error;
    }
  }
}

/** A step is always taken with the user's own tier, never with a grant. */
function inOwnTier(caller: Caller): Caller {
  return { ...caller, user: withOnlyGrant(caller.user, undefined) };
}
