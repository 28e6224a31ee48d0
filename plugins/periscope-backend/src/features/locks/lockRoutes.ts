import { LoggerService } from '@backstage/backend-plugin-api';
import {
  LockList,
  MAX_LOCK_REASON_LENGTH,
  MAX_LOCK_SECONDS,
} from '@periscope/plugin-periscope-common';
import { Handler, Request, Response } from 'express';
import Router from 'express-promise-router';
import { z } from 'zod';
import { hideDatabaseError } from '../../core/database/hideDatabaseError';
import { readJsonBody } from '../../core/http/readBody';
import { Caller, Callers } from '../../core/identity/Callers';
import {
  fullEntityRef,
  knownKeys,
  parsedString,
  parseInput,
} from '../../core/util/parseInput';
import { plainText } from '../../core/util/plainText';
import { LockManager, LockServices } from './LockManager';

const MAX_BODY_BYTES = 8192;

export const lockBody = knownKeys({
  subject: parsedString(text => {
    const ref = fullEntityRef(text, 'user');
    if (!/^(user|group):/.test(ref)) {
      throw new Error(
        'expected a user or a group, such as user:default/name or group:default/name',
      );
    }
    return ref;
  }),
  reason: plainText(MAX_LOCK_REASON_LENGTH).min(
    1,
    'say why, for the user and for the record',
  ),
  seconds: z
    .int('expected a whole number of seconds')
    .min(1)
    .max(MAX_LOCK_SECONDS)
    .optional(),
});
export const lockPath = z.object({ id: z.uuid("expected a lock's id") });

export function lockRoutes(
  services: LockServices & { callers: Callers; logger: LoggerService },
): Handler {
  const manager = new LockManager(services);
  const admitted =
    (
      route: (
        caller: Caller,
        request: Request,
        response: Response,
      ) => Promise<void>,
    ): Handler =>
    async (request, response) => {
      const caller = await services.callers.identify(request);
      await manager.admit(caller);
      response.setHeader('cache-control', 'no-store');
      await route(caller, request, response).catch(
        hideDatabaseError(
          'The locks could not be read or stored',
          services.logger,
        ),
      );
    };

  return Router()
    .get(
      '/locks',
      admitted(async (_caller, _request, response) => {
        response.json({ items: await manager.list() } satisfies LockList);
      }),
    )
    .post(
      '/locks',
      admitted(async (caller, request, response) => {
        const body = await readJsonBody(request, {
          user: caller.user.ref,
          maxBytes: MAX_BODY_BYTES,
        });
        response
          .status(201)
          .json(await manager.lock(caller, parseInput(lockBody, body, 'body')));
      }),
    )
    .delete(
      '/locks/:id',
      admitted(async (caller, request, response) => {
        await manager.unlock(
          caller,
          parseInput(lockPath, request.params, 'path').id,
        );
        response.status(204).end();
      }),
    );
}
