import { JsonMap, toError } from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import {
  RequestContext,
  resourcePath,
  UnreachableError,
} from '../../../core/gateway';
import { BuiltInKind } from '../../../core/kubernetes/builtInKinds';
import { HttpError, statusOf } from '../../../core/util/HttpError';
import { RawList } from './outlineWorkloads';

const CALLS_AT_ONCE = 8;
const MAX_READ_BYTES = 32 * 1024 * 1024;

interface Query {
  namespace?: string;
  labelSelector?: string;
  fieldSelector?: string;
}

/** The reads behind one timeline on one cluster, as the user. What cannot be read becomes a warning. */
export class ClusterReading {
  readonly warnings = new Set<string>();
  readonly #limit = pLimit(CALLS_AT_ONCE);
  #bytes = 0;

  constructor(
    private readonly context: RequestContext,
    private readonly signal: AbortSignal,
  ) {}

  /** The first `limit` objects, unparsed. `what` is what the timeline lacks without them. */
  list(
    what: string,
    kind: BuiltInKind,
    { namespace, ...selectors }: Query,
    limit: number,
  ): Promise<RawList[]> {
    const { gateway, caller, cluster } = this.context;
    return this.#read(what, kind, async () => {
      const bytes = await gateway.bytes(caller, cluster, {
        method: 'GET',
        path: resourcePath({ ...kind, namespace }),
        query: new URLSearchParams({ ...selectors, limit: String(limit) }),
        signal: this.signal,
      });
      if (this.#bytes + bytes.length > MAX_READ_BYTES) {
        throw new HttpError(
          413,
          `The objects come to more than ${MAX_READ_BYTES >> 20} MiB.`,
        );
      }
      this.#bytes += bytes.length;
      return [{ kind, bytes }];
    });
  }

  /** For ConfigMaps and Secrets. A Secret's metadata can hold its values, so `digest` must keep little of it. */
  metadata<T>(
    what: string,
    kind: BuiltInKind,
    { namespace, labelSelector = '', fieldSelector }: Query,
    digest: (object: JsonMap) => T,
  ): Promise<T[]> {
    const { gateway, caller, cluster } = this.context;
    return this.#read(what, kind, async () => {
      const listWatch = await gateway.listWatch(
        caller,
        cluster,
        {
          target: { ...kind, namespace },
          labelSelector,
          fieldSelector,
          includeObject: 'Metadata',
        },
        { digest: ({ object }) => digest(object), onChange() {} },
        this.signal,
      );
      await listWatch.list();
      return [...listWatch.items.values()];
    });
  }

  async #read<T>(
    what: string,
    { kind }: BuiltInKind,
    read: () => Promise<T[]>,
  ): Promise<T[]> {
    try {
      return await this.#limit(read);
    } catch (error) {
      if (error instanceof UnreachableError || this.signal.aborted) {
        throw error;
      }
      const why =
        statusOf(error) === 403
          ? `: you do not have permission to list ${kind}s.`
          : `. ${toError(error).message}`;
      this.warnings.add(`${what} on ${this.context.cluster} are missing${why}`);
      return [];
    }
  }
}
