import { ServiceUnavailableError } from '@backstage/errors';
import { LoggerService } from '@backstage/backend-plugin-api';
import { AUDIT_OUTCOMES } from '@periscope/plugin-periscope-common';
import { Handler } from 'express';
import Router from 'express-promise-router';
import { Knex } from 'knex';
import { z } from 'zod';
import { ServiceScopes } from '../clusters/ServiceScopes';
import { AccessPolicy } from '../identity/AccessPolicy';
import { Callers } from '../identity/Callers';
import {
  fullEntityRef,
  knownKeys,
  parsedString,
  parseQuery,
} from '../lib/parseInput';
import { queryAudit } from './queryAudit';

const MAX_PAGE_SIZE = 1000;

const text = z
  .string()
  .max(512)
  .regex(/^\P{Cc}*$/u, 'expected text without control characters');

const time = z
  .union(
    [z.iso.datetime({ offset: true }), z.iso.date()],
    'expected a time such as 2026-03-05T10:00:00Z, or a date',
  )
  .transform(Date.parse);

const auditQuery = knownKeys({
  actor: parsedString(ref => fullEntityRef(ref, 'user')).optional(),
  verb: text.optional(),
  outcome: z.enum(AUDIT_OUTCOMES).optional(),
  cluster: text.optional(),
  namespace: text.optional(),
  name: text.optional(),
  entityRef: parsedString(ref => fullEntityRef(ref, 'component')).optional(),
  requestId: text.optional(),
  from: time.optional(),
  to: time.optional(),
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(50),
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'expected the nextCursor of an earlier page')
    .optional(),
});

export function auditRoutes(options: {
  callers: Callers;
  policy: AccessPolicy;
  scopes: ServiceScopes;
  knex: Knex;
  logger: LoggerService;
}): Handler {
  const { callers, policy, scopes, knex, logger } = options;
  const router = Router();

  router.get('/audit', async (request, response) => {
    const { person, credentials } = await callers.identify(request);
    const { scope, reach } = await policy.auditAccess(person);
    if (scope === 'self') {
      // Audit admins need no tier; everybody else does.
      await policy.clustersFor(person, 'audit');
    }

    const { entityRef, ...filter } = parseQuery(auditQuery, request);
    const service = entityRef
      ? {
          entityRef,
          scope: await scopes.find(entityRef, credentials),
        }
      : undefined;

    const reader = { actor: person.ref, reach };
    const page = await queryAudit(knex, reader, { ...filter, service }).catch(
      error => {
        logger.error(`Cannot read the audit history: ${error}`);
        throw new ServiceUnavailableError(
          "The audit history could not be read. Try again, or ask your platform team to check Periscope's database.",
        );
      },
    );
    response.json(page);
  });

  return router;
}
