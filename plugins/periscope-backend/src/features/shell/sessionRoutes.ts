import { LoggerService } from '@backstage/backend-plugin-api';
import { NotFoundError } from '@backstage/errors';
import {
  ShellSession,
  ShellSessionList,
  UpgradeVerb,
} from '@periscope/plugin-periscope-common';
import { Handler } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { intentOf } from '../../core/auditStore/Attempt';
import { Audit } from '../../core/auditStore/openAudit';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { hideDatabaseError } from '../../core/database/hideDatabaseError';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller, Callers } from '../../core/identity/Callers';
import { parseInput } from '../../core/util/parseInput';
import { ListedShell, ShellRegister } from './ShellRegister';
import { Shells } from './Shells';

export const sessionPath = z.object({ id: z.uuid("expected a session's id") });

/**
 * The open shells and port-forwards of all replicas: a user's own, and all those on the clusters where the user is an
 * audit admin.
 */
export function sessionRoutes(services: {
  audit: Audit;
  callers: Callers;
  logger: LoggerService;
  policy: AccessPolicy;
  register: ShellRegister;
  registry: ClusterRegistry;
  shells: Shells;
}): Handler {
  const { audit, callers, logger, policy, register, registry, shells } =
    services;
  const unavailable = hideDatabaseError(
    'The open sessions could not be read or changed',
    logger,
  );

  const visibleTo = async (
    { user }: Caller,
    id?: string,
  ): Promise<ListedShell[]> => {
    const { isAdmin, reach } = await policy.auditAccess(user);
    if (!isAdmin) {
      await policy.clustersFor(user);
    }
    return register.list(user.ref, reach, id).catch(unavailable);
  };

  return Router()
    .get('/shell/sessions', async (request, response) => {
      const open = await visibleTo(await callers.identify(request));
      response
        .setHeader('cache-control', 'no-store')
        .json({ items: open.map(toSession) } satisfies ShellSessionList);
    })
    .delete('/shell/sessions/:id', async (request, response) => {
      const caller = await callers.identify(request);
      const { id } = parseInput(sessionPath, request.params, 'path');
      const [open] = await visibleTo(caller, id);
      if (!open) {
        throw new NotFoundError(
          'There is no such session. It may have ended, or not be yours to end.',
        );
      }
      const {
        apiGroup,
        resource,
        subresource,
        kind,
        namespace,
        name,
        labels,
        actor,
        cluster,
      } = open.intent;
      const { clusters } = await registry.snapshot();
      const intent = intentOf(
        caller,
        clusters.find(known => known.name === cluster) ?? {
          ...policy.noCluster,
          name: cluster,
        },
        {
          ...{ apiGroup, resource, subresource, kind, namespace, name, labels },
          verb: 'end-session',
          details: { session: id, sessionOf: actor },
          dryRun: false,
        },
      );
      await audit.outbox
        .around(intent, async () => {
          shells.end(id, caller.user.ref);
          await register.askToEnd(id, caller.user.ref);
          return { outcome: 'success' };
        })
        .catch(unavailable);
      response.status(204).end();
    });
}

function toSession({ intent, startedMs }: ListedShell): ShellSession {
  const {
    requestId,
    actor,
    cluster,
    namespace = '',
    name = '',
    details,
  } = intent;
  return {
    id: requestId,
    verb: intent.verb as UpgradeVerb,
    ...{ actor, cluster, namespace },
    pod: name,
    container: details?.container,
    program: details?.program,
    recorded: Boolean(details?.recording),
    startedAt: new Date(startedMs).toISOString(),
  };
}
