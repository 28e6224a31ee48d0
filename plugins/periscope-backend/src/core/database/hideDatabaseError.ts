import { LoggerService } from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';
import { statusOf } from '../util/HttpError';

/** For `catch`. A database error quotes its statement, so the error goes only to the log, and the user gets `what`. */
export function hideDatabaseError(
  what: string,
  logger: LoggerService,
): (error: unknown) => never {
  return error => {
    if (statusOf(error) !== 500) {
      throw error;
    }
    logger.error(`${what}: ${error}`);
    throw new ServiceUnavailableError(
      `${what}. Try again, or ask your platform team to check Periscope's database.`,
    );
  };
}
