import { ErrorRequestHandler } from 'express';
import { Callers } from '../identity/Callers';
import { recordRefusal, RefusalServices } from './recordRefusal';

/** Comes after every route, so that no request is refused without a record, whichever feature refuses it. */
export function recordRefusedRequests(
  services: RefusalServices & { callers: Callers },
): ErrorRequestHandler {
  return async (error, request, _response, next) => {
    const caller = services.callers.known(request);
    if (caller) {
      const name = request.path;
      const cluster = name.match(/^\/clusters\/([^/]+)\//)?.[1];
      await recordRefusal(services, { caller, error, name, cluster });
    }
    next(error);
  };
}
