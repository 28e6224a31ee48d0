import { ANNOTATION_LOCATION, Entity } from '@backstage/catalog-model';
import { toError } from '@backstage/errors';
import {
  ANNOTATION_KUBERNETES_API_SERVER,
  ANNOTATION_KUBERNETES_API_SERVER_CA,
  ANNOTATION_KUBERNETES_SKIP_TLS_VERIFY,
} from '@backstage/plugin-kubernetes-common';
import { X509Certificate } from 'node:crypto';
import { parseServerUrl, pathPrefix } from '../settings/serverMatcher';
import { CatalogCredential } from '../settings/Settings';
import { Cluster } from './Cluster';

/** Turns a catalog entity into a cluster if app-config admits it. Otherwise throws the reason. */
export function admitCluster(
  entity: Entity,
  credentials: CatalogCredential[],
): Cluster {
  const { name, title = name, annotations = {} } = entity.metadata;

  const location = annotations[ANNOTATION_LOCATION] ?? '';
  const candidates = credentials.filter(c => c.listsLocation(location));
  if (candidates.length === 0) {
    throw new Error(
      `It comes from ${location || 'no location'}, which is not among the locations of any entry in ` +
        'periscope.catalog.credentials. Move the entity to a listed location.',
    );
  }

  const url = readServer(annotations[ANNOTATION_KUBERNETES_API_SERVER] ?? '');
  const server = url.origin + pathPrefix(url);
  const credential = candidates.find(c => c.listsServer(url));
  if (!credential) {
    throw new Error(
      `Its server, ${server}, is not among the servers of an entry in periscope.catalog.credentials ` +
        'that lists its location. Correct the entity, or add the server there.',
    );
  }

  if (annotations[ANNOTATION_KUBERNETES_SKIP_TLS_VERIFY] === 'true') {
    throw new Error(
      `Periscope always verifies TLS. Replace ${ANNOTATION_KUBERNETES_SKIP_TLS_VERIFY} ` +
        `with the cluster's authority in ${ANNOTATION_KUBERNETES_API_SERVER_CA}.`,
    );
  }
  const caData = annotations[ANNOTATION_KUBERNETES_API_SERVER_CA];
  return {
    name,
    title,
    source: 'catalog',
    endpoint: {
      server,
      ca: caData ? readAuthority(caData) : undefined,
      credential: credential.source,
    },
    authorization: credential.authorization,
  };
}

function readServer(text: string): URL {
  try {
    return parseServerUrl(text);
  } catch (error) {
    throw new Error(
      `Correct its annotation ${ANNOTATION_KUBERNETES_API_SERVER}: ${toError(error).message}.`,
    );
  }
}

function readAuthority(data: string): string {
  const pem = data.includes('-----BEGIN')
    ? data
    : Buffer.from(data, 'base64').toString();
  try {
    // TLS would skip a malformed authority silently, and fail later for a reason that misleads.
    void new X509Certificate(pem);
    return pem;
  } catch {
    throw new Error(
      `Correct its annotation ${ANNOTATION_KUBERNETES_API_SERVER_CA}: expected a PEM certificate in base64.`,
    );
  }
}
