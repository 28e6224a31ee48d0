import { LoggerService } from '@backstage/backend-plugin-api';
import {
  BorrowStatus,
  GRANT_STEPS,
  MAX_GRANT_REASON_LENGTH,
  TIERS,
} from '@periscope/plugin-periscope-common';
import { Handler, json, Request } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { hideDatabaseError } from '../../core/database/hideDatabaseError';
import { Caller, Callers } from '../../core/identity/Callers';
import { knownKeys, parseInput, parseQuery } from '../../core/util/parseInput';
import { plainText } from '../../core/util/plainText';
import { ElevationServices } from './ElevationServices';
import { GrantViews } from './GrantViews';
import { requestGrant } from './requestGrant';
import { takeStep } from './takeStep';

const MAX_BODY_BYTES = 8192;
const MAX_PAGE_SIZE = 200;

const words = plainText(MAX_GRANT_REASON_LENGTH);

export const askBody = knownKeys({
  cluster: z.string().min(1).max(253),
  tier: z.enum(TIERS),
  seconds: z.int32('expected a whole number of seconds').min(1),
  reason: words.min(1, 'say why you need it'),
});
export const stepBody = knownKeys({ note: words.optional() });
export const grantPath = z.object({ id: z.uuid("expected a grant's id") });
export const stepPath = grantPath.extend({ step: z.enum(GRANT_STEPS) });
export const pageQuery = knownKeys({
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(50),
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'expected the nextCursor of an earlier page')
    .transform(Number)
    .optional(),
});

const NOTHING = { offers: [], isApprover: false, own: [], others: [] };

/** The routes to request temporary access, decide on a request, and end a grant. */
export function elevationRoutes(
  services: ElevationServices & { callers: Callers; logger: LoggerService },
): Handler {
  const { callers, grants, logger } = services;
  const viewsOf = ({ user }: Caller): Promise<GrantViews> =>
    GrantViews.of(user, services);

  const answering =
    (
      route: (caller: Caller, request: Request) => Promise<object>,
      status = 200,
    ): Handler =>
    async (request, response) => {
      const caller = await callers.identify(request);
      const answer = await route(caller, request).catch(
        hideDatabaseError(
          'The access requests could not be read or stored',
          logger,
        ),
      );
      response
        .status(status)
        .setHeader('cache-control', 'no-store')
        .json(answer);
    };
  const body = json({ limit: MAX_BODY_BYTES });

  return Router()
    .get(
      '/borrow',
      answering(async (caller): Promise<BorrowStatus> => {
        const isOn = grants.settings.rules.length > 0;
        const status = isOn ? await (await viewsOf(caller)).status() : NOTHING;
        return { isOn, now: new Date().toISOString(), ...status };
      }),
    )
    .get(
      '/borrow/grants',
      answering(async (caller, request) => {
        const { limit, cursor } = parseQuery(pageQuery, request);
        return (await viewsOf(caller)).page(limit, cursor);
      }),
    )
    .get(
      '/borrow/grants/:id',
      answering(async (caller, request) => {
        const { id } = parseInput(grantPath, request.params, 'path');
        return (await viewsOf(caller)).one(id);
      }),
    )
    .post(
      '/borrow/grants',
      body,
      answering(async (caller, request) => {
        const asked = parseInput(askBody, request.body ?? {}, 'body');
        const id = await requestGrant(services, caller, asked);
        return (await viewsOf(caller)).one(id);
      }, 201),
    )
    .post(
      '/borrow/grants/:id/:step',
      body,
      answering(async (caller, request) => {
        const { id, step } = parseInput(stepPath, request.params, 'path');
        const { note } = parseInput(stepBody, request.body ?? {}, 'body');
        await takeStep(services, caller, { id, step, note: note || undefined });
        return (await viewsOf(caller)).one(id);
      }),
    );
}
