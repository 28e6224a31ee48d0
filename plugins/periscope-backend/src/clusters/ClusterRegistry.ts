import { AuthService, LoggerService } from '@backstage/backend-plugin-api';
import { stringifyEntityRef } from '@backstage/catalog-model';
import {
  NotFoundError,
  ServiceUnavailableError,
  toError,
} from '@backstage/errors';
import { CatalogService } from '@backstage/plugin-catalog-node';
import { ClusterProblem } from '@periscope/plugin-periscope-common';
import { AsyncCache } from '../lib/AsyncCache';
import { withDeadline } from '../lib/withDeadline';
import { CatalogCredential } from '../settings/Settings';
import { admitCluster } from './admitCluster';
import { Cluster } from './Cluster';

const CATALOG_DEADLINE_MS = 10_000;
const MAX_CLUSTERS = 2000;
const MAX_PROBLEMS = 200;
const MAX_PROBLEM_LENGTH = 1000;

export interface RegistrySnapshot {
  /** By name. */
  clusters: Cluster[];
  problems: ClusterProblem[];
}

/** The clusters that the catalog describes and app-config admits. */
export class ClusterRegistry {
  readonly #cache = new AsyncCache<RegistrySnapshot>({
    maxEntries: 1,
    ttlMs: 10_000,
    isProvisional: ({ clusters }) => clusters.length === 0,
  });

  constructor(
    private readonly credentials: CatalogCredential[],
    private readonly services: {
      auth: AuthService;
      catalog: CatalogService;
      logger: LoggerService;
    },
  ) {}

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
          'and the catalog entities that were refused.',
      );
    }
    return cluster;
  }

  async #load(): Promise<RegistrySnapshot> {
    const { auth, catalog } = this.services;
    const pages = catalog.streamEntities(
      {
        filter: { kind: 'Resource', 'spec.type': 'kubernetes-cluster' },
        fields: ['kind', 'metadata'],
      },
      { credentials: await auth.getOwnServiceCredentials() },
    );

    const admitted = new Map<string, Array<[string, Cluster]>>();
    const problems: ClusterProblem[] = [];
    const refuse = (entityRef: string, why: string): void => {
      if (problems.length < MAX_PROBLEMS) {
        problems.push({ entityRef, message: why.slice(0, MAX_PROBLEM_LENGTH) });
      }
    };
    for await (const page of pages) {
      for (const entity of page) {
        const ref = stringifyEntityRef(entity);
        try {
          const cluster = admitCluster(entity, this.credentials);
          if (admitted.size >= MAX_CLUSTERS) {
            throw new Error(`Periscope takes up to ${MAX_CLUSTERS} clusters.`);
          }
          const key = cluster.name.toLocaleLowerCase('en-US');
          admitted.set(key, [...(admitted.get(key) ?? []), [ref, cluster]]);
        } catch (error) {
          refuse(ref, toError(error).message);
        }
      }
    }

    const clusters: Cluster[] = [];
    for (const namesakes of admitted.values()) {
      if (namesakes.length === 1) {
        clusters.push(namesakes[0][1]);
        continue;
      }
      // Picking one could silently send a person's change to another cluster than the one they meant.
      const refs = namesakes.map(([ref]) => ref);
      const why = `${refs.join(' and ')} have the same name. Rename all but one.`;
      refs.forEach(ref => refuse(ref, why));
    }
    clusters.sort((a, b) => a.name.localeCompare(b.name, 'en'));
    return { clusters, problems };
  }
}
