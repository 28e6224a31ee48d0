import { LoggerService } from '@backstage/backend-plugin-api';
import { NotFoundError, ServiceUnavailableError } from '@backstage/errors';
import {
  ClusterProblem,
  SkippedCluster,
} from '@periscope/plugin-periscope-common';
import type { ClusterSupplier } from '@periscope/plugin-periscope-node';
import { Knex } from 'knex';
import { LRUCache } from 'lru-cache';
import { Endpoint, Settings } from '../config/Settings';
import { AsyncCache } from '../util/AsyncCache';
import { withDeadline } from '../util/withDeadline';
import { Candidate } from './admitCluster';
import { Cluster } from './Cluster';
import { clusterMatcher } from './clusterMatcher';
import { NameClaims } from './NameClaims';
import { omissionReporter } from './omissionReporter';
import { rejectAliases } from './rejectAliases';
import { ClusterEntity, MAX_UNADMITTED } from './suppliers/catalogSupplier';
import { mergeSuppliers } from './suppliers/mergeSuppliers';
import { TrustedSupplier } from './suppliers/TrustedSupplier';

const CATALOG_DEADLINE_MS = 10_000;
const LOCATE_DEADLINE_MS = 3000;
const MAX_ADDRESSES = 4000;
const MAX_PROBLEM_LENGTH = 1000;

export interface RejectedEntity extends ClusterProblem {
  /** Entity refs, in lower case. */
  owners: string[];
}

export interface RegistrySnapshot {
  /** By name. */
  clusters: Cluster[];
  /** For each entity that stands for a configured cluster, by its ref: that cluster's name. */
  aliases: ReadonlyMap<string, string>;
  /** Maps the official Kubernetes plugin's names that no cluster has here to the clusters that they stand for. */
  otherNames: ReadonlyMap<string, string>;
  problems: RejectedEntity[];
  /** Whether the catalog may have cluster entities that are in none of these lists. */
  isTruncated: boolean;
  skipped: SkippedCluster[];
}

type Address = Pick<Endpoint, 'server' | 'ca'>;

/** The clusters of app-config and of backend modules, and those in the catalog that app-config admits. */
export class ClusterRegistry {
  readonly #cache = new AsyncCache<RegistrySnapshot>({
    maxEntries: 1,
    ttlMs: 10_000,
    refreshAheadMs: 2000,
    // The catalog takes a moment to fill after a start.
    isProvisional: ({ clusters }) =>
      this.settings.credentials.length > 0 && !clusters.some(c => c.entityRef),
  });

  readonly #names: NameClaims;
  readonly #report: ReturnType<typeof omissionReporter>;
  readonly #addresses = new LRUCache<string, Address>({ max: MAX_ADDRESSES });

  constructor(
    private readonly settings: Settings,
    private readonly suppliers: {
      /** In order of precedence. */
      trusted: TrustedSupplier[];
      catalog: ClusterSupplier<ClusterEntity>;
    },
    private readonly services: { knex: Knex; logger: LoggerService },
    private readonly locate: (cluster: Cluster) => Promise<Address>,
  ) {
    this.#names = new NameClaims(services.knex, services.logger);
    this.#report = omissionReporter(services.logger);
    this.#report({ problems: [], skipped: settings.skippedClusters });
  }

  snapshot(): Promise<RegistrySnapshot> {
    return this.#cache.get('catalog', () =>
      withDeadline(this.#load(), CATALOG_DEADLINE_MS).catch(error => {
        this.services.logger.error('Cannot read clusters', error);
        throw new ServiceUnavailableError(
          'The list of clusters could not be read from the catalog. Try again; the backend log has the cause.',
        );
      }),
    );
  }

  async get(name: string): Promise<Cluster> {
    const { clusters } = await this.snapshot();
    const cluster = clusters.find(candidate => candidate.name === name);
    if (!cluster) {
      throw new NotFoundError(
        `No cluster is registered as "${name}". GET /api/periscope/clusters lists the clusters, ` +
          'and shows admins the catalog entities that were rejected.',
      );
    }
    return cluster;
  }

  async #load(): Promise<RegistrySnapshot> {
    const signal = AbortSignal.timeout(CATALOG_DEADLINE_MS);
    const [trusted, entities] = await Promise.all([
      mergeSuppliers(this.suppliers.trusted, signal),
      this.suppliers.catalog.getClusters({ signal }),
    ]);
    const { admitted, ...rest } = await this.#weigh(entities, trusted.clusters);
    const unadmitted = entities.filter(e => typeof e.verdict === 'string');
    const snapshot = {
      ...rest,
      clusters: [...trusted.clusters, ...admitted].sort((a, b) =>
        a.name.localeCompare(b.name, 'en'),
      ),
      otherNames: this.settings.otherClusterNames,
      isTruncated: unadmitted.length >= MAX_UNADMITTED,
      skipped: trusted.skipped,
    };
    this.#report(snapshot);
    return snapshot;
  }

  /** Each entity stands for a configured cluster, is a cluster of its own, or is rejected. */
  async #weigh(
    entities: ClusterEntity[],
    trusted: Cluster[],
  ): Promise<
    Pick<RegistrySnapshot, 'aliases' | 'problems'> & { admitted: Cluster[] }
  > {
    const { otherClusterNames } = this.settings;
    // A cloud is asked for addresses only if some entity cannot be placed without them.
    const matchUnlocated = clusterMatcher(trusted, otherClusterNames);
    const configured = entities.every(matchUnlocated)
      ? trusted
      : await Promise.all(trusted.map(cluster => this.#located(cluster)));
    const match = clusterMatcher(configured, otherClusterNames);

    const owners = new Map(entities.map(e => [e.entityRef, e.owners]));
    const aliases = new Map<string, string>();
    const candidates: Candidate[] = [];
    const problems: RejectedEntity[] = [];
    const reject = (entityRef: string, why: string): void => {
      const message = why.slice(0, MAX_PROBLEM_LENGTH);
      problems.push({
        entityRef,
        message,
        owners: owners.get(entityRef) ?? [],
      });
    };
    for (const entity of entities) {
      const cluster = match(entity);
      if (cluster) {
        aliases.set(entity.entityRef, cluster.name);
      } else if (typeof entity.verdict === 'string') {
        reject(entity.entityRef, entity.verdict);
      } else {
        candidates.push(entity.verdict);
      }
    }
    const admitted = await this.#names.settle(
      await rejectAliases(
        candidates,
        candidates.length > 0 ? configured : [],
        reject,
        this.#names.incumbency(),
      ),
      reject,
    );
    return { admitted, aliases, problems };
  }

  /**
   * Adds the address that only the cluster's credential source knows. The first lookup is awaited, and later ones run
   * in the background.
   */
  async #located(cluster: Cluster): Promise<Cluster> {
    const { name, endpoint } = cluster;
    if (endpoint.server) {
      return cluster;
    }
    const locating = this.locate(cluster).then(
      address => void this.#addresses.set(name, address),
      () => {},
    );
    if (!this.#addresses.has(name)) {
      this.#addresses.set(name, {});
      await withDeadline(locating, LOCATE_DEADLINE_MS).catch(() => {});
    }
    return {
      ...cluster,
      endpoint: { ...endpoint, ...this.#addresses.get(name) },
    };
  }
}
