import { InputError } from '@backstage/errors';
import {
  isNamespaceName,
  KindAndName,
  SUBJECT_KINDS,
} from '@periscope/plugin-periscope-common';
import { Handler, Request, Response } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { ClusterRegistry } from '../../core/clusters/ClusterRegistry';
import { Gateway } from '../../core/gateway';
import { Grants } from '../../core/grantStore/openGrants';
import { accessOf } from '../../core/identity/accessOf';
import { Callers } from '../../core/identity/Callers';
import { denialOf } from '../../core/identity/denials';
import { HttpError } from '../../core/util/HttpError';
import {
  knownKeys,
  namespaceName,
  parseQuery,
} from '../../core/util/parseInput';
import { AccessContext } from './AccessContext';
import { accessMatrix } from './mine/accessMatrix';
import { explainAccess } from './mine/explainAccess';
import { answerRolesOf, answerWhoCan } from './rbac/rbacAnswers';
import { CatalogServices, reviewRbac } from './rbac/reviewRbac';

const DEADLINE_MS = 60_000;

const text = (what: string): z.ZodString =>
  z.string(`expected ${what}`).max(512);
const namespace = namespaceName.optional();

export const matrixQuery = knownKeys({
  namespace,
  search: text("a part of a resource's name").optional(),
  cursor: text('a nextCursor')
    .regex(/^\d{1,6}$/, 'expected a nextCursor')
    .transform(Number)
    .optional(),
});

const RESOURCE =
  'one resource such as secrets or deployments.apps/scale, or a path such as /metrics';
export const whoCanQuery = knownKeys({
  verb: text('a verb').regex(
    /^([a-z][\w:-]*|\*)$/,
    'expected one verb, in lower case',
  ),
  resource: text(RESOURCE).regex(
    /^(\/\S*|([\w-]+|\*)(\.[\w.*-]+)?(\/[\w.-]+)?)$/,
    `expected ${RESOURCE}`,
  ),
  name: text("an object's name").optional(),
  namespace,
});

export const rolesQuery = knownKeys({
  kind: z.enum(SUBJECT_KINDS),
  name: text("the subject's name"),
  namespace,
});

export const reviewQuery = knownKeys({
  bootstrap: z
    .enum(['true', 'false'])
    .transform(value => value === 'true')
    .optional(),
  namespace,
});

/** The Access view: what the caller may do on a cluster, who else may, and what is wrong with its RBAC. */
export function rbacRoutes(
  parts: {
    callers: Callers;
    registry: ClusterRegistry;
    gateway: Gateway;
    grants: Grants;
  },
  services: CatalogServices,
): Handler {
  const { callers, registry, gateway } = parts;
  const router = Router();

  const contextOf = async (
    request: Request,
    signal: AbortSignal,
  ): Promise<AccessContext> => {
    const caller = await callers.identify(request);
    const { user } = caller;
    await gateway.admit(caller, request.params.cluster, ['read']);
    const cluster = await registry.get(request.params.cluster);
    const access = accessOf(user, cluster);
    if (!access) {
      throw denialOf(user, cluster.authorization, cluster.name).error;
    }
    return {
      user,
      cluster,
      access,
      grants: parts.grants.activeGrants.on(cluster.name),
      offload: caller.offload,
      call: call => gateway.json(caller, cluster.name, { ...call, signal }),
    };
  };

  const get = <Query>(
    route: string,
    schema: z.ZodType<Query>,
    answer: (context: AccessContext, query: Query) => object | Promise<object>,
  ): void => {
    router.get(
      `/clusters/:cluster/${route}`,
      async (request: Request, response: Response) => {
        const ended = new AbortController();
        response.once('close', () => ended.abort());
        const late = AbortSignal.timeout(DEADLINE_MS);
        const signal = AbortSignal.any([ended.signal, late]);
        const context = await contextOf(request, signal);
        try {
          response.json(await answer(context, parseQuery(schema, request)));
        } catch (error) {
          throw late.aborted
            ? new HttpError(
                504,
                `${context.cluster.name} took more than ${DEADLINE_MS / 1000} s to answer. Try again.`,
              )
            : error;
        }
      },
    );
  };

  get('access', knownKeys({}), explainAccess);
  get('access/matrix', matrixQuery, accessMatrix);
  get('rbac/who-can', whoCanQuery, answerWhoCan);
  get('rbac/roles', rolesQuery, (context, query) =>
    answerRolesOf(context, subjectOf(query), query.namespace),
  );
  get('rbac/review', reviewQuery, (context, query) =>
    reviewRbac(context, query, services),
  );
  return router;
}

function subjectOf({
  kind,
  name,
}: {
  kind: string;
  name: string;
}): KindAndName {
  if (kind !== 'ServiceAccount') {
    return { kind, name };
  }
  const [, home = '', account] = name.match(/^([^/]+)\/([^/]+)$/) ?? [];
  if (!isNamespaceName(home)) {
    throw new InputError(
      'query.name: expected a ServiceAccount as namespace/name, such as shop/default',
    );
  }
  return { kind, namespace: home, name: account };
}
