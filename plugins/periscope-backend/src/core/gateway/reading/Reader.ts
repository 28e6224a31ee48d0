import { Outcome } from '../../auditStore/Attempt';
import { Caller } from '../../identity/Callers';
import { statusOf } from '../../util/HttpError';
import { Offload } from '../../workers/workerTask';
import { ApiAnswer, AS_TABLE, isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { outcomeOfAnswer } from '../recording/outcomeOfAnswer';
import { resourcePath, ResourceTarget } from '../request/describeCall';
import { outlineStatus } from '../request/outlineBody';
import { parseApiPath } from '../request/parseApiPath';
import { UnreachableError } from '../UnreachableError';
import { decodeList, ListedObject, MalformedListError } from './decodeList';

const LIST_DEADLINE_MS = 60_000;

const PROTOBUF = 'application/vnd.kubernetes.protobuf';
const METADATA_LIST = `${PROTOBUF};as=PartialObjectMetadataList;g=meta.k8s.io;v=v1`;

/** No subresource, so no log and nothing that reaches a container. */
type Readable = Omit<ResourceTarget, 'subresource'>;

type Learned = Pick<Outcome, 'labels' | 'namespace' | 'details'>;

/** Reads objects as one user, for one answer. It cannot write. */
export class Reader {
  /** What the reads showed, for the record if there is one. */
  learned: Learned = {};
  /** The start of a cache key that no other user, set of groups or cluster shares. */
  readonly identity: string;
  /** Parses what was read in worker threads, out of the same user's share of them. */
  readonly offload: Offload;
  #denial: Outcome | undefined;

  constructor(
    private readonly session: ClusterSession,
    private readonly caller: Caller,
    private readonly signal?: AbortSignal,
  ) {
    this.identity = session.key();
    this.offload = caller.offload;
  }

  /** Hands over each item as it arrives. Without `metadataOnly`, it is for Secrets and ConfigMaps only. */
  async list(
    target: Omit<Readable, 'name'>,
    options: {
      labelSelector?: string;
      fieldSelector?: string;
      metadataOnly: boolean;
      /**
       * Accepts the API server's own cache, which may lag. Without it, a server before 1.31 has etcd read every object
       * of the namespace or the cluster, whatever the label selector.
       */
      fromCache?: boolean;
    },
    onItem: (item: ListedObject) => void | Promise<void>,
  ): Promise<void> {
    const { metadataOnly, labelSelector = '', fieldSelector = '' } = options;
    const { body } = await this.#get(
      target,
      metadataOnly ? METADATA_LIST : PROTOBUF,
      {
        labelSelector,
        fieldSelector,
        ...(options.fromCache && { resourceVersion: '0' }),
      },
    );
    const timer = setTimeout(
      () => body.destroy(new MalformedListError()),
      LIST_DEADLINE_MS,
    );
    try {
      await decodeList(body, onItem);
    } catch (error) {
      throw error instanceof MalformedListError || error === body.errored
        ? new UnreachableError(this.session.cluster.name, {
            what: `its list of ${target.resource} was cut off, malformed or too slow`,
          })
        : error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** An object, as a Table if the server makes those of its kind. It is for `parseRow`, in a worker thread. */
  async row(target: Readable & { name: string }): Promise<Buffer> {
    const answer = await this.#get(target, `${AS_TABLE},application/json`, {
      includeObject: 'Object',
    });
    return this.session.read(answer);
  }

  /** For the record: why the answer was not given. */
  outcomeOf(error: unknown): Outcome {
    if (error instanceof UnreachableError) {
      return { outcome: 'failure', reason: error.message };
    }
    const status = statusOf(error);
    return (
      (status === 403 && this.#denial) ||
      outcomeOfAnswer({ verb: 'get', changes: false }, status)
    );
  }

  async #get(
    target: Readable,
    accept: string,
    query: Record<string, string>,
  ): Promise<ApiAnswer> {
    const path = resourcePath(target);
    // A name may come from a manifest, which is untrusted input.
    parseApiPath(path);
    const { session, signal } = this;
    const answer = await session.send(
      {
        method: 'GET',
        path,
        query: new URLSearchParams(query),
        accept,
        signal,
      },
      this.caller.requestId,
    );
    if (isSuccess(answer.status)) {
      return answer;
    }
    const status = outlineStatus(await session.read(answer));
    if (answer.status === 403) {
      const effect = { verb: 'get', changes: false };
      this.#denial ??= outcomeOfAnswer(effect, answer.status, status);
    }
    throw session.errorFor(answer.status, status);
  }
}
