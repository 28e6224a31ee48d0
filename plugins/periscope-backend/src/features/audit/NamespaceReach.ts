import { Knex } from 'knex';
import pLimit from 'p-limit';
import { recordedNamespaces } from '../../core/auditStore/search/recordedNamespaces';
import { AuditReader } from '../../core/auditStore/search/whereVisible';
import { Cluster } from '../../core/clusters/Cluster';
import { askEachCluster, Gateway } from '../../core/gateway';
import { Caller } from '../../core/identity/Callers';

const DEADLINE_MS = 4000;
const MAX_NAMESPACES = 300;
const REVIEWS_AT_ONCE = 16;

interface Reach {
  allowed: string[] | 'all';
  isPartial?: boolean;
}

/** Asks clusters in which of the namespaces that have records a user may list events. */
export class NamespaceReach {
  constructor(
    private readonly gateway: Gateway,
    private readonly knex: Knex,
  ) {}

  /** A cluster that cannot be asked shows nothing. With `only`, no other namespace is asked about. */
  async of(
    caller: Caller,
    clusters: Cluster[],
    only: string[] | undefined,
  ): Promise<Pick<AuditReader, 'namespaces'> & { warnings: string[] }> {
    const answers = await askEachCluster(
      caller.user,
      clusters,
      DEADLINE_MS,
      ({ name }, signal) => this.#on(caller, name, only, signal),
    );
    const namespaces: AuditReader['namespaces'] = new Map();
    const warnings: string[] = [];
    for (const { state, answer } of answers) {
      if (answer && answer.allowed.length > 0) {
        namespaces.set(state.name, answer.allowed);
      }
      if (answer?.isPartial) {
        warnings.push(
          `Only the first ${MAX_NAMESPACES} namespaces of ${state.name} were looked at for other users' records. Filter by namespace to see another.`,
        );
      } else if (!answer && state.hasAccess) {
        warnings.push(
          `Other users' records on ${state.name} are left out, since it could not be asked which you may see. ${state.message}`,
        );
      }
    }
    return { namespaces, warnings };
  }

  async #on(
    caller: Caller,
    cluster: string,
    only: string[] | undefined,
    signal: AbortSignal,
  ): Promise<Reach> {
    const mayListEvents = async (namespace?: string): Promise<boolean> => {
      signal.throwIfAborted();
      const attributes = { verb: 'list', apiGroup: '', resource: 'events' };
      return (
        await this.gateway.may(caller, cluster, { ...attributes, namespace })
      ).allowed;
    };
    const candidates =
      only ??
      (await recordedNamespaces(this.knex, cluster, MAX_NAMESPACES + 1));
    if (candidates.length === 0) {
      return { allowed: [] };
    }
    if (await mayListEvents()) {
      return { allowed: 'all' };
    }
    const asked = candidates.slice(0, MAX_NAMESPACES);
    const limit = pLimit(REVIEWS_AT_ONCE);
    const answers = await Promise.all(
      asked.map(namespace => limit(mayListEvents, namespace)),
    );
    return {
      allowed: asked.filter((_, index) => answers[index]),
      isPartial: candidates.length > asked.length,
    };
  }
}
