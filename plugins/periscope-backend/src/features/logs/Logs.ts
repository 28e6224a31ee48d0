import { InputError, NotFoundError } from '@backstage/errors';
import {
  LogEvent,
  LogQuery,
  LogSubject,
} from '@periscope/plugin-periscope-common';
import { ServiceScopes } from '../../core/clusters/ServiceScopes';
import { clustersOfService, Gateway, knownState } from '../../core/gateway';
import { AccessPolicy } from '../../core/identity/AccessPolicy';
import { Caller } from '../../core/identity/Callers';
import { lockedError } from '../../core/identity/denials';
import { HttpError } from '../../core/util/HttpError';
import { contradictionIn } from './logQuery';
import { LogRead, ReadPlan } from './LogRead';

const MAX_READS_PER_USER = 20;

/** Starts reads of logs, for the routes and the `live` socket alike. */
export class Logs {
  readonly #reads = new Map<AbortController, string>();

  constructor(
    private readonly services: {
      gateway: Gateway;
      policy: AccessPolicy;
      scopes: ServiceScopes;
    },
  ) {}

  async *read(
    caller: Caller,
    subject: LogSubject,
    query: LogQuery,
    signal: AbortSignal,
  ): AsyncGenerator<LogEvent[]> {
    const contradiction = contradictionIn(query);
    if (contradiction) {
      throw new InputError(contradiction);
    }
    const { ref } = caller.user;
    if (
      [...this.#reads.values()].filter(who => who === ref).length >=
      MAX_READS_PER_USER
    ) {
      throw new HttpError(
        429,
        `You are already reading logs in ${MAX_READS_PER_USER} places. Close some.`,
      );
    }
    const stop = new AbortController();
    this.#reads.set(stop, ref);
    const stopWatching = caller.whenLocked(lock =>
      stop.abort(lockedError(lock)),
    );
    try {
      yield* new LogRead({
        ...(await this.#where(caller, subject, query.cluster)),
        ...{ gateway: this.services.gateway, caller, subject, query },
        signal: AbortSignal.any([signal, stop.signal]),
      }).events();
      stop.signal.throwIfAborted();
    } finally {
      stopWatching();
      this.#reads.delete(stop);
    }
  }

  close(): void {
    const reason = new HttpError(503, 'Periscope is shutting down. Try again.');
    this.#reads.forEach((_, stop) => stop.abort(reason));
  }

  async #where(
    { user, credentials }: Caller,
    subject: LogSubject,
    only: string | undefined,
  ): Promise<Pick<ReadPlan, 'clusters' | 'scope' | 'unasked'>> {
    if ('cluster' in subject) {
      return { clusters: [subject.cluster], unasked: [] };
    }
    const all = await this.services.policy.clustersFor(user);
    const scope = await this.services.scopes.find(
      subject.entityRef,
      credentials,
    );
    const { clusters, unknown } = clustersOfService(all, scope);
    if (only !== undefined) {
      if (!clusters.some(({ name }) => name === only)) {
        throw new NotFoundError(
          `${subject.entityRef} is on no cluster named ${only}. It is on: ${clusters.map(({ name }) => name).join(', ')}.`,
        );
      }
      return { clusters: [only], scope, unasked: [] };
    }
    // Calling these clusters would record a denial for a call that the user never chose to make.
    const closed = clusters.filter(c => !knownState(user, c).hasAccess);
    const unasked = [
      ...unknown,
      ...closed.map(({ name }) => ({
        name,
        message: `You have no access to ${name}.`,
      })),
    ].map(({ name, message = '' }) => ({ cluster: name, text: message }));
    return {
      clusters: clusters
        .filter(c => !closed.includes(c))
        .map(({ name }) => name),
      scope,
      unasked,
    };
  }
}
