import { ApplyReport } from '@periscope/plugin-periscope-common';
import { Gateway } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';
import { withReason } from '../../core/identity/reasons';
import { HttpError } from '../../core/util/HttpError';
import { ParsedFile } from './parseFile';
import { ApplyRequest, runApply } from './runApply';

/** Each run may hold a file of 10 MiB and its objects. */
const MAX_RUNS_PER_USER = 4;
const MAX_RUNS = 32;

/** Starts applies, for the route and the Backstage action alike. */
export class Applies {
  readonly #running = new Set<Caller>();

  constructor(private readonly gateway: Gateway) {}

  /** The file is read only once the user has been let in, and there is room for the run. */
  async run({
    read,
    ...request
  }: Omit<ApplyRequest, 'gateway' | 'manifest'> & {
    read(): Promise<ParsedFile>;
  }): Promise<ApplyReport> {
    const { gateway } = this;
    const { cluster, options } = request;
    const caller = withReason(request.caller, options.reason);
    const attempt = {
      verb: 'apply',
      namespace: options.namespace,
      dryRun: Boolean(options.dryRun),
    };
    await gateway.admit(
      caller,
      cluster,
      ['read', 'write'],
      options.checkOnly ? undefined : attempt,
    );
    if (!options.checkOnly) {
      await gateway.demandReason(caller, cluster, attempt);
    }
    this.#makeRoom(caller);
    try {
      return await runApply({
        ...request,
        caller,
        gateway,
        manifest: await read(),
      });
    } finally {
      this.#running.delete(caller);
    }
  }

  #makeRoom(caller: Caller): void {
    const own = [...this.#running].filter(
      other => other.user.ref === caller.user.ref,
    );
    if (own.length >= MAX_RUNS_PER_USER || this.#running.size >= MAX_RUNS) {
      throw new HttpError(
        429,
        `Too many applies are under way: up to ${MAX_RUNS_PER_USER} per user and ${MAX_RUNS} in all. Try again in a moment.`,
      );
    }
    this.#running.add(caller);
  }
}
