import { LoggerService } from '@backstage/backend-plugin-api';
import { ServiceUnavailableError } from '@backstage/errors';
import { toError } from '@periscope/plugin-periscope-common';
import type { GroupRequest } from '@periscope/plugin-periscope-node';
import { withDeadline } from '../util/withDeadline';

const DEADLINE_MS = 10_000;

/** One attempt to find out what a user may do. Its steps share a deadline, and a step that fails denies the call. */
export class Lookup implements GroupRequest {
  readonly signal = AbortSignal.timeout(DEADLINE_MS);
  readonly #endsAt = performance.now() + DEADLINE_MS;
  readonly #logger: LoggerService;

  constructor(
    readonly userEntityRef: string,
    readonly credentials: GroupRequest['credentials'],
    logger: LoggerService,
  ) {
    this.#logger = logger;
  }

  /** Rejects with 503. The cause goes only to the log, since it may describe a directory. */
  async read<T>(
    what: 'groups' | 'permissions',
    from: string,
    load: () => Promise<T>,
  ): Promise<T> {
    try {
      return await withDeadline(
        load(),
        Math.max(0, this.#endsAt - performance.now()),
        () => new Error(`No answer in ${DEADLINE_MS / 1000} s`),
      );
    } catch (error) {
      this.#logger.error(
        `Cannot read the ${what} of ${this.userEntityRef} from ${from}`,
        toError(error),
      );
      throw new ServiceUnavailableError(
        `Your ${what} could not be read from ${from}, so Periscope cannot tell what you may do. ` +
          'Try again; the backend log has the cause.',
      );
    }
  }
}
