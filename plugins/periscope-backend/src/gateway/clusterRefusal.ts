import { Tier } from '@periscope/plugin-periscope-common';
import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { HttpError } from '../lib/HttpError';
import { rbacRefusal } from './rbacRefusal';

const MAX_QUOTED_LENGTH = 1000;

const statusBody = z.object({ message: z.string() });

/** Tells a person which right their tier lacks, and what to do about it. */
export function explainDenial(
  cluster: string,
  tier: Tier,
  right: string,
): string {
  if (right.startsWith('impersonate')) {
    return (
      `Periscope's credential on ${cluster} may not act as you in the ${tier} tier. ` +
      'Ask your platform team to install the periscope-rbac chart on that cluster.'
    );
  }
  return (
    `Your tier on ${cluster} is ${tier}, which may not ${right}. ` +
    'If you need this, ask your platform team for a tier that may.'
  );
}

/** A cluster's error answer, decoded, for a route that speaks to people. */
export function clusterRefusal(
  status: number,
  body: unknown,
  cluster: string,
  tier: Tier,
): HttpError {
  const message =
    statusBody.safeParse(body).data?.message ?? STATUS_CODES[status] ?? '';
  const right = status === 403 && rbacRefusal(message);
  if (right) {
    return new HttpError(403, explainDenial(cluster, tier, right));
  }
  return new HttpError(
    status >= 400 && status < 500 ? status : 502,
    `${cluster} answered ${status}: ${message.slice(0, MAX_QUOTED_LENGTH)}`,
  );
}
