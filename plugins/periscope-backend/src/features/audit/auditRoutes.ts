import { LoggerService } from '@backstage/backend-plugin-api';
import { NotAllowedError, ServiceUnavailableError } from '@backstage/errors';
import { AuditPage, AuditStatus } from '@periscope/plugin-periscope-common';
import { Handler, json, Request, Response } from 'express';
import Router from 'express-promise-router';
import { intentOf } from '../../core/auditStore/Attempt';
import { Audit } from '../../core/auditStore/openAudit';
import { hideDatabaseError } from '../../core/database/hideDatabaseError';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller, Callers } from '../../core/identity/Callers';
import { HttpError } from '../../core/util/HttpError';
import { parseInput, parseQuery } from '../../core/util/parseInput';
import { countOverTime } from './countOverTime';
import { exportRecords } from './exportRecords';
import { History } from './History';
import {
  exportQuery,
  histogramQuery,
  pageQuery,
  verifyBody,
} from './historyQuery';
import { readGroupedPage, readPage } from './readPage';

const MAX_EXPORTS_PER_USER = 2;

type Route = (
  caller: Caller,
  request: Request,
  response: Response,
) => Promise<void>;

export function auditRoutes(options: {
  audit: Audit;
  callers: Callers;
  history: History;
  logger: LoggerService;
  policy: AccessPolicy;
}): Handler {
  const { audit, callers, history, logger, policy } = options;
  const exporting = new Set<Caller>();

  const reading =
    (route: Route): Handler =>
    async (request, response) => {
      const caller = await callers.identify(request);
      response.setHeader('cache-control', 'no-store');
      await route(caller, request, response).catch(error => {
        if (!response.closed) {
          hideDatabaseError(
            'The audit history could not be read',
            logger,
          )(error);
        }
      });
    };

  const page: Route = async (caller, request, response) => {
    const { limit, cursor, group, ...filters } = parseQuery(pageQuery, request);
    const { search, warnings } = await history.search(caller, filters);
    response.json({
      ...(await (group ? readGroupedPage : readPage)(search, limit, cursor)),
      ...(warnings.length > 0 && { warnings }),
    } satisfies AuditPage);
  };

  const histogram: Route = async (caller, request, response) => {
    const filters = parseQuery(histogramQuery, request);
    const { search } = await history.search(caller, filters);
    response.json(await countOverTime(search, filters));
  };

  const download: Route = async (caller, request, response) => {
    const { format, ...filters } = parseQuery(exportQuery, request);
    const { search, warnings } = await history.search(caller, filters);
    if (warnings.length > 0) {
      throw new ServiceUnavailableError(
        `The export would be incomplete. ${warnings.join(' ')} Or narrow it to a cluster, or to your own records.`,
      );
    }
    const own = [...exporting].filter(c => c.user.ref === caller.user.ref);
    if (own.length >= MAX_EXPORTS_PER_USER) {
      throw new HttpError(
        429,
        `You already have ${MAX_EXPORTS_PER_USER} exports running. Wait for one to end.`,
      );
    }
    exporting.add(caller);
    const stopWatching = caller.whenLocked(() => response.destroy());
    try {
      const asked = new URLSearchParams(request.url.split('?')[1]);
      asked.delete('format');
      const record = await audit.writer.begin(
        intentOf(caller, policy.noCluster, {
          verb: 'export',
          kind: 'AuditHistory',
          details: { format, filters: asked.toString() },
          dryRun: false,
        }),
      );
      await exportRecords(search, format, record, response);
    } finally {
      stopWatching();
      exporting.delete(caller);
    }
  };

  const verify: Route = async (caller, request, response) => {
    if (!(await history.admit(caller)).isAdmin) {
      throw new NotAllowedError(
        'Only audit admins may verify the history. Ask one, or ask your platform team to make you one.',
      );
    }
    const { head } = parseInput(verifyBody, request.body ?? {}, 'body');
    // Verification continues if the client disconnects, as a proxy may on a long history. audit/status then has the result.
    response.json(await audit.keeper.verify({ loggedHead: head }));
  };

  const status: Route = async (caller, _request, response) => {
    const { isAdmin } = await history.admit(caller);
    const last = await audit.keeper.lastVerification();
    response.json({
      keyed: Boolean(audit.settings.key),
      retentionDays: audit.settings.retentionDays,
      mayVerify: isAdmin,
      lastVerification:
        last && (isAdmin ? last : { intact: last.intact, time: last.time }),
    } satisfies AuditStatus);
  };

  return (
    Router()
      .get('/audit', reading(page))
      .get('/audit/histogram', reading(histogram))
      .get('/audit/export', reading(download))
      .get('/audit/status', reading(status))
      // Any content type is parsed. Otherwise a head that was sent as a form would go unchecked, and the answer would
      // be "intact".
      .post(
        '/audit/verify',
        json({ limit: 1024, type: () => true }),
        reading(verify),
      )
  );
}
