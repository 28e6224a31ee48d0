import { ConflictError } from '@backstage/errors';
import { GrantStep } from '@periscope/plugin-periscope-common';
import { GrantChange } from '../../core/grantStore/GrantStore';
import { approversOf } from '../../core/grantStore/rules';
import { Caller } from '../../core/identity/Callers';
import { Denial } from '../../core/identity/denials';
import { ElevationServices } from './ElevationServices';
import { GrantViews } from './GrantViews';
import { notAllowed } from './offers';
import { StepRecord } from './StepRecord';
import { isVisible, Standing, STEPS, whyNotStep } from './whyNotStep';

/** Decides on a grant or ends it, or throws a denial. Either outcome is recorded. */
export async function takeStep(
  services: ElevationServices,
  caller: Caller,
  { id, step, note }: { id: string; step: GrantStep; note?: string },
): Promise<void> {
  const { audit, grants, notifier } = services;
  const views = await GrantViews.of(caller.user, services);
  const standing = await views.standingOn(id);
  const { grant, place } = standing;
  const change = { ...changeOf(standing, step), note };
  const denial = whyNotThrough(caller, step) ?? whyNotStep(standing, step);
  const expiresAt =
    step === 'approve' && !denial
      ? new Date(change.endsMs).toISOString()
      : undefined;
  const record = isVisible(standing)
    ? StepRecord.by(caller, step, grant, {
        audit,
        place,
        details: { note, expiresAt },
      })
    : StepRecord.byStranger(caller, step, id, {
        audit,
        place: services.policy.noCluster,
      });
  if (denial) {
    await record.deny(denial);
  }
  await record[step === 'approve' ? 'around' : 'despiteOutage'](
    async () => {
      const isMade = await grants.store.change(id, STEPS[step].from, change);
      await grants.activeGrants.refresh();
      return isMade;
    },
    {
      reason: 'It was decided or ended a moment before',
      error: new ConflictError(
        `You cannot ${step} this request: it was decided or ended a moment before.`,
      ),
    },
  );
  notifier.changed({ ...grant, ...change }, caller.user.ref);
}

/** Approvals through a service are denied, or a requester could get an approver to run a template that approves. */
function whyNotThrough({ via }: Caller, step: GrantStep): Denial | undefined {
  return via && step === 'approve'
    ? notAllowed(
        'Through a service',
        `A request must be approved directly, and not through ${via}. Approve it on the Periscope page.`,
      )
    : undefined;
}

function changeOf(
  { rules, user, grant }: Standing,
  step: GrantStep,
): GrantChange {
  const now = { state: STEPS[step].to, endsMs: Date.now() };
  switch (step) {
    case 'approve':
      return {
        ...now,
        endsMs: now.endsMs + grant.seconds * 1000,
        decidedBy: user.ref,
        approverGroups: approversOf(rules, grant).filter(group =>
          user.groups.includes(group),
        ),
      };
    case 'refuse':
      return { ...now, decidedBy: user.ref };
    default:
      return { ...now, endedBy: user.ref };
  }
}
