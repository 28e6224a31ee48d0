import { ErrorRequestHandler } from 'express';
import { Callers } from '../../core/identity/Callers';
import { DenialServices, recordDenial } from './recordDenial';

/** Comes after every route, so that no request is denied without a record, whichever feature denies it. */
export function recordDeniedRequests(
  services: DenialServices & { callers: Callers },
): ErrorRequestHandler {
  return async (error, request, _response, next) => {
    const caller = services.callers.known(request);
    if (caller) {
      const name = request.path;
      const cluster = name.match(/^\/clusters\/([^/]+)\//)?.[1];
      await recordDenial(services, { caller, error, name, cluster });
    }
    next(error);
  };
}
