import {
  HttpRouterService,
  LoggerService,
} from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';

/** Replaces the whole plugin where it cannot run. Throwing would stop the rest of the portal too. */
export function serveUnsupported(
  reason: string,
  services: { httpRouter: HttpRouterService; logger: LoggerService },
): void {
  services.logger.error(reason);
  // Answered here, since Backstage's error handler would log the message again for each request.
  services.httpRouter.use(({ method, url }, response) => {
    response.status(503).json({
      error: { name: ServiceUnavailableError.name, message: reason },
      request: { method, url },
      response: { statusCode: 503 },
    });
  });
}
