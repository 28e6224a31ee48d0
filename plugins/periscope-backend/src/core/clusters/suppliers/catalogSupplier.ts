import { AuthService } from '@backstage/backend-plugin-api';
import {
  Entity,
  RELATION_OWNED_BY,
  stringifyEntityRef,
} from '@backstage/catalog-model';
import { CatalogService } from '@backstage/plugin-catalog-node';
import { ANNOTATION_KUBERNETES_API_SERVER } from '@backstage/plugin-kubernetes-common';
import { toError } from '@periscope/plugin-periscope-common';
import type { ClusterSupplier } from '@periscope/plugin-periscope-node';
import { parseServerUrl, serverAddress } from '../../config/serverMatcher';
import { CatalogCredential } from '../../config/Settings';
import { admitCluster, Candidate } from '../admitCluster';
import { arnOfEntity } from '../eksSourceOfEntity';

export const CLUSTER_ENTITIES = {
  kind: 'Resource',
  'spec.type': 'kubernetes-cluster',
};

/**
 * The limit on entities that app-config does not admit. They are counted separately, so that they cannot crowd out an
 * admitted one.
 */
export const MAX_UNADMITTED = 10_000;

const MAX_CANDIDATES = 2000;
const MAX_OWNERS = 20;
const MAX_MESSAGE_LENGTH = 1000;
const MAX_URL_LENGTH = 2048;

/** A cluster entity's own fields, and whether app-config admits it. */
export interface ClusterEntity {
  entityRef: string;
  name: string;
  server?: string;
  arn?: string;
  /** Entity refs, in lower case. */
  owners: string[];
  /** The cluster that app-config admits it as, or why it does not. */
  verdict: Candidate | string;
}

/** The catalog is not trusted, so the registry still weighs each entity against the other suppliers' clusters. */
export function catalogSupplier(
  credentials: CatalogCredential[],
  { auth, catalog }: { auth: AuthService; catalog: CatalogService },
): ClusterSupplier<ClusterEntity> {
  return {
    id: 'catalog',
    async getClusters({ signal }) {
      const pages = catalog.streamEntities(
        { filter: CLUSTER_ENTITIES, fields: ['kind', 'metadata', 'relations'] },
        { credentials: await auth.getOwnServiceCredentials() },
      );
      const entities: ClusterEntity[] = [];
      let candidates = 0;
      for await (const page of pages) {
        signal.throwIfAborted();
        for (const entity of page) {
          try {
            const candidate = admitCluster(entity, credentials);
            if (candidates >= MAX_CANDIDATES) {
              throw new Error(
                `Periscope takes up to ${MAX_CANDIDATES} clusters.`,
              );
            }
            candidates++;
            // Only the address that is really used counts: an agent's entity may name a server that is never contacted.
            const { server, credential } = candidate.endpoint;
            const arn =
              credential.backend === 'eks' ? credential.arn : undefined;
            entities.push({
              ...factsOf(entity),
              server,
              arn,
              verdict: candidate,
            });
          } catch (error) {
            if (entities.length - candidates < MAX_UNADMITTED) {
              const why = toError(error).message.slice(0, MAX_MESSAGE_LENGTH);
              entities.push({ ...factsOf(entity), verdict: why });
            }
          }
        }
      }
      return entities;
    },
  };
}

function factsOf(entity: Entity): Omit<ClusterEntity, 'verdict'> {
  return {
    entityRef: stringifyEntityRef(entity),
    name: entity.metadata.name,
    server: serverOf(entity),
    arn: arnOfEntity(entity)?.arn,
    owners: (entity.relations ?? [])
      .filter(({ type }) => type === RELATION_OWNED_BY)
      .slice(0, MAX_OWNERS)
      .map(({ targetRef }) => targetRef.toLowerCase()),
  };
}

function serverOf({ metadata }: Entity): string | undefined {
  const url = metadata.annotations?.[ANNOTATION_KUBERNETES_API_SERVER] ?? '';
  try {
    return url.length > MAX_URL_LENGTH
      ? undefined
      : serverAddress(parseServerUrl(url));
  } catch {
    return undefined;
  }
}
