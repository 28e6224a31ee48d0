import { InputError, NotFoundError } from '@backstage/errors';
import { JsonMap, mapsAt, ObjectRef } from '@periscope/plugin-periscope-common';
import {
  ApiCall,
  RequestContext,
  resourcePath,
  ServedResource,
} from '../../../core/gateway';
import { SERVICE_KINDS } from '../../../core/kubernetes/workloadKinds';
import { apiGroupOf } from './objectKeys';

const READ_DEADLINE_MS = 8000;

/** One object that a user asks about, and where the cluster serves it. */
export class Target {
  static async find(
    context: RequestContext,
    ref: ObjectRef & { entityRef?: string },
  ): Promise<Target> {
    const { gateway, caller, cluster } = context;
    const served = await gateway.findResource(caller, cluster, {
      apiGroup: apiGroupOf(ref),
      kind: ref.kind,
    });
    if (!served) {
      throw new NotFoundError(
        `${cluster} does not serve the kind ${ref.kind}. Check its spelling and its apiGroup.`,
      );
    }
    if (served.namespaced && !ref.namespace) {
      throw new InputError(`A ${ref.kind} is in a namespace. Say which.`);
    }
    return new Target(
      context,
      ref.kind,
      {
        ...served,
        namespace: served.namespaced ? ref.namespace : undefined,
        name: ref.name,
      },
      ref.entityRef,
    );
  }

  private constructor(
    readonly context: RequestContext,
    readonly kind: string,
    readonly place: ServedResource & { namespace?: string; name: string },
    readonly entityHint: string | undefined,
  ) {}

  get path(): string {
    return resourcePath(this.place);
  }

  /** Whether it is one of these kinds of Kubernetes' own, and no custom one of the same name. */
  is(...kinds: string[]): boolean {
    return SERVICE_KINDS.some(
      ({ kind, apiGroup }) =>
        kind === this.kind &&
        apiGroup === this.place.apiGroup &&
        kinds.includes(kind),
    );
  }

  call(call: ApiCall): Promise<JsonMap> {
    const { gateway, caller, cluster } = this.context;
    return gateway.json(caller, cluster, this.#about(call));
  }

  /** Returns a call's answer unparsed. */
  bytes(call: ApiCall): Promise<Buffer> {
    const { gateway, caller, cluster } = this.context;
    return gateway.bytes(caller, cluster, this.#about(call));
  }

  /** For a Secret, this is a reveal. */
  read(): Promise<JsonMap> {
    return this.call({ method: 'GET', path: this.path });
  }

  /** Other objects in its namespace. */
  async neighbours<T = JsonMap>(
    apiVersion: string,
    resource: string,
    query: Record<string, string> = {},
  ): Promise<T[]> {
    const call = this.listCall(apiVersion, resource, query);
    return mapsAt(await this.call(call), 'items') as T[];
  }

  /** The call that lists other objects in the same namespace. */
  listCall(
    apiVersion: string,
    resource: string,
    query: Record<string, string>,
  ): ApiCall {
    const [version, apiGroup = ''] = apiVersion.split('/').reverse();
    const path = resourcePath({
      apiGroup,
      apiVersion: version,
      resource,
      namespace: this.place.namespace,
    });
    return { method: 'GET', path, query: new URLSearchParams(query) };
  }

  #about(call: ApiCall): ApiCall {
    const signal = AbortSignal.timeout(READ_DEADLINE_MS);
    return { entityHint: this.entityHint, signal, ...call };
  }
}
