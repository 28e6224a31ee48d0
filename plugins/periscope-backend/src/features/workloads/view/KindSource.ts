import type {
  GroupKind,
  KubernetesObject,
} from '@periscope/plugin-periscope-node';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Gateway,
  ImpersonationError,
  ListWatch,
  ListWatchRow,
  ServedResource,
  UnreachableError,
} from '../../../core/gateway';
import { Caller } from '../../../core/identity/Callers';
import {
  builtInKind,
  isCustomGroup,
} from '../../../core/kubernetes/builtInKinds';
import { ObjectSlimmer } from '../../../core/problems/ObjectSlimmer';
import { statusOf } from '../../../core/util/HttpError';

const RETRY_FAULT_MS = 20_000;
/** The retry interval for a kind that is denied, or not served. */
const RETRY_ABSENT_MS = 180_000;
/** A service has many optional lists, which a user is often denied together. */
const RETRY_OPTIONAL_MS = 600_000;
/** An API server that has just started denies calls that it will allow once it has read its roles. */
const RETRIES_AFTER_OUTAGE_MS = [2000, 5000, 15_000, 30_000];
const CUSTOM_PAGE_SIZE = 100;

/** Of these, and of built-in kinds that no rule knows, only the metadata is read. */
const METADATA_ONLY = ['Secret', 'ConfigMap', 'ServiceAccount', 'Namespace'];

export interface SourceOptions {
  gateway: Gateway;
  /** With the user's newest token. */
  caller(): Caller;
  cluster: string;
  signal: AbortSignal;
  /** Given this, it stays up to date until the signal ends it, or it fails. */
  live?: {
    /** The view before this one failed. */
    followsOutage: boolean;
    onChange(): void;
    onFailure(error: unknown): void;
  };
}

export interface SourceQuery<T> {
  kind: GroupKind;
  namespace?: string;
  labelSelector: string;
  fieldSelector?: string;
  /** Which failures stay its own: a denial only, also the cluster's error answers, or all. Others fail the whole view. */
  absorbs: 'denial' | 'answers' | 'all';
  /** The watch begins once this resolves. */
  mayWatch?: Promise<void>;
  /** Lists the rows with their metadata first, which takes half the time, and the whole objects once `mayWatch` resolves. */
  previews?: boolean;
  digest(
    row: ListWatchRow & { slim: KubernetesObject },
    served: ServedResource,
    /** What was made of the object in the preview. */
    previewed?: T,
  ): T | undefined | Promise<T | undefined>;
}

/** The objects of one kind that one selector takes: listed, and in a live view watched and listed again after a failure. */
export class KindSource<T> {
  /** Resolves once it has been listed, or has absorbed a failure. */
  readonly loaded: Promise<void>;
  /** The same, but not before the whole objects have replaced a preview. */
  readonly complete: Promise<void>;
  isPreview = false;
  listWatch?: ListWatch<T | undefined>;
  failure?: unknown;
  readonly #stop = new AbortController();
  readonly #signal: AbortSignal;
  #entries: T[] | undefined;

  constructor(
    readonly query: SourceQuery<T>,
    private readonly options: SourceOptions,
  ) {
    this.#signal = AbortSignal.any([options.signal, this.#stop.signal]);
    const absorb = (error: unknown): void => this.#absorb(error);
    this.loaded = this.#list(query.previews).catch(absorb);
    this.complete = this.loaded.then(async () => {
      if (this.isPreview) {
        await query.mayWatch;
        await this.#list().catch(absorb);
      }
    });
    this.complete
      .then(() => query.mayWatch)
      .then(() => this.#keepUp())
      .catch(error => this.#signal.aborted || options.live?.onFailure(error));
  }

  /** Empty after a failure. */
  get entries(): T[] {
    this.#entries ??= [...(this.listWatch?.items.values() ?? [])].filter(
      entry => entry !== undefined,
    );
    return this.failure ? [] : this.#entries;
  }

  get isDenied(): boolean {
    return this.failure !== undefined && statusOf(this.failure) === 403;
  }

  stop(): void {
    this.#stop.abort();
  }

  #absorb(error: unknown): void {
    if (this.#signal.aborted) {
      return;
    }
    const { absorbs, kind } = this.query;
    this.isPreview = false;
    if (statusOf(error) === 404 && builtInKind(kind) && this.listWatch) {
      // The API server has that API turned off.
      this.listWatch = undefined;
    } else {
      const isAnswer = !(
        error instanceof ImpersonationError || error instanceof UnreachableError
      );
      const isOwn =
        statusOf(error) === 403 ? this.listWatch : absorbs === 'answers';
      if (absorbs !== 'all' && !(isAnswer && isOwn)) {
        throw error;
      }
      this.failure = error;
    }
    this.#changed();
  }

  async #keepUp(): Promise<void> {
    const { live } = this.options;
    const signal = this.#signal;
    const absorb = (error: unknown): void => this.#absorb(error);
    const early = live?.followsOutage ? [...RETRIES_AFTER_OUTAGE_MS] : [];
    const absentMs =
      this.query.absorbs === 'all' ? RETRY_OPTIONAL_MS : RETRY_ABSENT_MS;
    while (live && !signal.aborted) {
      await (this.failure ? undefined : this.listWatch?.watch().catch(absorb));
      const usualMs =
        this.failure && !this.isDenied ? RETRY_FAULT_MS : absentMs;
      await sleep(early.shift() ?? usualMs, undefined, { signal });
      await this.#list().catch(absorb);
    }
  }

  async #list(asPreview = false): Promise<void> {
    const { gateway, caller, cluster } = this.options;
    const { kind, namespace, labelSelector, fieldSelector, digest } =
      this.query;
    const builtIn = builtInKind(kind);
    const found =
      builtIn ?? (await gateway.findResource(caller(), cluster, kind));
    if (!found) {
      return;
    }
    const { apiGroup, apiVersion, resource, namespaced } = found;
    const served = { apiGroup, apiVersion, resource, namespaced };
    const isCustom = isCustomGroup(apiGroup);
    const slimmer = new ObjectSlimmer(
      [apiGroup, apiVersion].filter(Boolean).join('/'),
      kind.kind,
      isCustom,
    );
    const needsObjects =
      isCustom || (builtIn && !METADATA_ONLY.includes(kind.kind));
    const listWatch = await gateway.listWatch<T | undefined>(
      caller(),
      cluster,
      {
        target: { ...served, namespace: namespaced ? namespace : undefined },
        labelSelector,
        fieldSelector,
        includeObject: needsObjects && !asPreview ? 'Object' : 'Metadata',
        pageSize: isCustom ? CUSTOM_PAGE_SIZE : undefined,
      },
      {
        digest: row => {
          const slim = slimmer.slim(row.object);
          const { metadata } = slim;
          const key = `${metadata.namespace ?? ''}/${metadata.name}`;
          return digest(
            { ...row, slim },
            served,
            this.isPreview ? this.listWatch?.items.get(key) : undefined,
          );
        },
        onChange: () => this.#changed(),
      },
      this.#signal,
    );
    // A preview stays until its replacement has arrived.
    this.listWatch = this.isPreview ? this.listWatch : listWatch;
    await listWatch.list();
    this.listWatch = listWatch;
    this.isPreview = asPreview;
    this.failure = undefined;
    this.#changed();
  }

  #changed(): void {
    this.#entries = undefined;
    this.options.live?.onChange();
  }
}
