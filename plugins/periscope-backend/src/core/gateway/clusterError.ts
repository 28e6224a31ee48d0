import { AGENT_REFUSAL } from '@periscope/agent';
import { Json, mapsAt, textAt } from '@periscope/plugin-periscope-common';
import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { Access } from '../identity/accessOf';
import { HttpError } from '../util/HttpError';
import { explainDenial } from './explainDenial';
import { parseRbacDenial } from './parseRbacDenial';
import { BUSY_REASON, BusyError } from './retrying/BusyError';

const MAX_QUOTED_LENGTH = 1000;

const statusBody = z.object({
  message: z.string(),
  reason: z.unknown().optional(),
});

/** The cluster would not let Periscope act as the user at all, which says nothing of the user's own permissions. */
export class ImpersonationError extends HttpError {
  constructor(
    readonly what: string,
    readonly remedy: string,
  ) {
    super(403, `${what}. ${remedy}.`);
  }
}

/** A cluster's error answer, decoded, for a route that speaks to users. */
export function clusterError(
  status: number,
  body: unknown,
  cluster: string,
  access: Access,
  user: string,
): HttpError {
  const { message = STATUS_CODES[status] ?? '', reason } =
    statusBody.safeParse(body).data ?? {};
  if (status === 429 && reason === BUSY_REASON) {
    return new BusyError(message.slice(0, MAX_QUOTED_LENGTH));
  }
  if (status === 403 && message.startsWith(AGENT_REFUSAL)) {
    return new ImpersonationError(
      message.slice(0, MAX_QUOTED_LENGTH).replace('this cluster', cluster),
      access.mode === 'shared'
        ? 'Ask your platform team to set periscope.authorization.mode to tier or raw, or mode=shared in the periscope-agent chart'
        : 'Ask your platform team to give the periscope-agent chart the mode, tiers and groups that app-config has',
    );
  }
  // From Kubernetes 1.36, a credential that may not impersonate at all gets the same message as a constrained one.
  // The chart's constraints always allow discovery and reviews, so a denial of those means that it may not impersonate.
  if (
    status === 403 &&
    /cannot impersonate-on:\S+ (path|resource "selfsubject)/.test(message)
  ) {
    return impersonationError('', cluster, access);
  }
  const denied = status === 403 && parseRbacDenial(message);
  if (!denied) {
    return new HttpError(
      status >= 400 && status < 500 ? status : 502,
      `${cluster} answered ${status}: ${`${message}${budgetIn(body)}`.slice(0, MAX_QUOTED_LENGTH)}`,
    );
  }
  const [, capped] = denied.match(/^impersonate-on:[a-z-]+:(.*)/) ?? [];
  if (capped) {
    return new HttpError(
      403,
      `On ${cluster}, Periscope may not ${capped} for any user: its permission to impersonate does not cover that. ` +
        'If you need this, ask your platform team to add it to the periscope-rbac chart.',
    );
  }
  return /^impersonate\S* (users|groups) across/.test(denied)
    ? impersonationError(message, cluster, access)
    : new HttpError(403, explainDenial(cluster, access, denied, user).reason);
}

/** An eviction's message does not name the budget that blocks it, but its cause does. */
function budgetIn(body: unknown): string {
  const cause = mapsAt(body as Json, 'details', 'causes').find(
    ({ reason }) => reason === 'DisruptionBudget',
  );
  return cause ? ` ${textAt(cause, 'message')}.` : '';
}

function impersonationError(
  message: string,
  cluster: string,
  { tier }: Access,
): ImpersonationError {
  const [, group] = message.match(/^groups\S* "([!#-~]{1,300})"/) ?? [];
  const what = `Periscope's credential on ${cluster} may not act as you`;
  if (!group) {
    return new ImpersonationError(
      what,
      'Ask your platform team to install the periscope-rbac chart on that cluster, with this credential as its bridge, and your tier or groups enabled',
    );
  }
  return group.startsWith('periscope-tier:')
    ? new ImpersonationError(
        `${what} in the ${tier} tier`,
        "Ask your platform team to enable that tier in the cluster's periscope-rbac chart, or to give you another",
      )
    : new ImpersonationError(
        `${what} in the group ${group}`,
        "Ask your platform team to add it to the periscope-rbac chart's groups, or to set forwardedGroups to the ones listed there",
      );
}
