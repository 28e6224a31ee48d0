import { LogSubject, ServiceScope } from '@periscope/plugin-periscope-common';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Gateway,
  ListWatch,
  LOG_PERMISSIONS,
  logAttempt,
} from '../../../core/gateway';
import { Caller } from '../../../core/identity/Callers';
import { Backoff } from '../../../core/util/Backoff';
import { HttpError, statusOf } from '../../../core/util/HttpError';
import { withDeadline } from '../../../core/util/withDeadline';
import { Container, containersOf } from './containersOf';
import {
  PodSelector,
  Search,
  selectorOfWorkload,
  selectorsOfOwners,
} from './selectorsOf';

const LIST_DEADLINE_MS = 8000;
const RECHECK_MS = 20_000;
const FIRST_PAUSE_MS = 250;
const MAX_PAUSE_MS = 10_000;

export interface PodsOptions {
  gateway: Gateway;
  caller: Caller;
  subject: LogSubject;
  /** For a service. */
  scope?: ServiceScope;
  /** If set, only this pod is listed. */
  pod?: string;
  signal: AbortSignal;
  onChange(): void;
}

/** The containers that a subject has on one cluster. */
export class ClusterPods {
  /** Why the containers are not known, or are not being kept up to date. */
  failure: unknown;
  #listWatches: Array<ListWatch<Container[]>> = [];
  #run = new AbortController();
  #basis = '';

  constructor(
    readonly cluster: string,
    private readonly options: PodsOptions,
  ) {}

  get isTruncated(): boolean {
    return this.#listWatches.some(listWatch => listWatch.isTruncated);
  }

  containers(): Container[] {
    return this.#listWatches.flatMap(listWatch =>
      [...listWatch.items.values()].flat(),
    );
  }

  /** Never rejects. */
  async list(): Promise<void> {
    this.#run.abort();
    const run = new AbortController();
    this.#run = run;
    const signal = AbortSignal.any([this.options.signal, run.signal]);
    try {
      this.#listWatches = await withDeadline(
        this.#list(signal),
        LIST_DEADLINE_MS,
        () =>
          new HttpError(
            502,
            `${this.cluster} did not list its pods within ${LIST_DEADLINE_MS / 1000} seconds.`,
          ),
      );
      this.failure = undefined;
    } catch (error) {
      run.abort();
      this.failure = error;
    }
    this.options.onChange();
  }

  /** Continues from `list` until the signal aborts, or the user is denied. Never rejects. */
  async keepUp(): Promise<void> {
    const { signal } = this.options;
    const backoff = new Backoff(FIRST_PAUSE_MS, MAX_PAUSE_MS);
    while (!signal.aborted) {
      if (this.failure === undefined) {
        // Whatever ends the watch, the next list finds out whether the failure persists.
        await Promise.race([
          ...this.#listWatches.map(listWatch => listWatch.watch()),
          this.#untilGroupsChange(),
        ]).catch(() => {});
        this.#run.abort();
      } else if (isDenial(this.failure)) {
        return;
      }
      await backoff.pause(signal);
      await (signal.aborted ? undefined : this.list());
    }
  }

  async #untilGroupsChange(): Promise<void> {
    const signal = AbortSignal.any([this.options.signal, this.#run.signal]);
    const { gateway, caller } = this.options;
    for (;;) {
      await sleep(RECHECK_MS, undefined, { signal });
      const user = await caller.recheck();
      if (JSON.stringify(user) !== this.#basis) {
        return;
      }
      await gateway.admit({ ...caller, user }, this.cluster, LOG_PERMISSIONS);
    }
  }

  async #list(signal: AbortSignal): Promise<Array<ListWatch<Container[]>>> {
    const { cluster } = this;
    const { gateway, subject, pod } = this.options;
    const user = await this.options.caller.recheck();
    const caller = { ...this.options.caller, user };
    this.#basis = JSON.stringify(user);
    const attempt = logAttempt(
      'entityRef' in subject
        ? { cluster, pod, entityHint: subject.entityRef }
        : { cluster, pod, namespace: subject.namespace },
    );
    await gateway.admit(caller, cluster, LOG_PERMISSIONS, attempt);
    try {
      return await this.#listWatchesFor({ gateway, caller, cluster, signal });
    } catch (error) {
      if (statusOf(error) === 403) {
        await gateway.recordUnsent(caller, cluster, attempt, {
          outcome: 'denied',
          statusCode: 403,
          reason: 'Forbidden: may not find the pods',
        });
      }
      throw error;
    }
  }

  async #listWatchesFor(
    search: Search,
  ): Promise<Array<ListWatch<Container[]>>> {
    const { gateway, caller, cluster, signal } = search;
    const { pod, onChange } = this.options;
    const selectors = await this.#selectors(search);
    return Promise.all(
      selectors.map(async ({ namespace, labelSelector }) => {
        const listWatch = await gateway.listWatch(
          caller,
          cluster,
          {
            target: {
              apiGroup: '',
              apiVersion: 'v1',
              resource: 'pods',
              namespace,
            },
            labelSelector,
            fieldSelector: pod && `metadata.name=${pod}`,
            includeObject: 'Object',
          },
          { digest: ({ object }) => containersOf(cluster, object), onChange },
          signal,
        );
        await listWatch.list();
        return listWatch;
      }),
    );
  }

  async #selectors(search: Search): Promise<PodSelector[]> {
    const { subject, scope } = this.options;
    if ('cluster' in subject) {
      const { namespace, selector, workload } = subject;
      const parts = [
        selector,
        workload && (await selectorOfWorkload(search, namespace, workload)),
      ];
      return [{ namespace, labelSelector: parts.filter(Boolean).join() }];
    }
    const own = (scope?.namespaces ?? [undefined]).map(namespace => ({
      namespace,
      labelSelector: scope?.labelSelector ?? '',
    }));
    const owners = await Promise.all(
      own.map(s => selectorsOfOwners(search, s)),
    );
    return [...own, ...owners.flat()];
  }
}

export function isDenial(error: unknown): boolean {
  return [401, 403].includes(statusOf(error));
}
