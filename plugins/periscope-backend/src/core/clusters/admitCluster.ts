import {
  ANNOTATION_LOCATION,
  Entity,
  stringifyEntityRef,
} from '@backstage/catalog-model';
import {
  ANNOTATION_KUBERNETES_API_SERVER,
  ANNOTATION_KUBERNETES_API_SERVER_CA,
  ANNOTATION_KUBERNETES_SKIP_TLS_VERIFY,
} from '@backstage/plugin-kubernetes-common';
import { toError } from '@periscope/plugin-periscope-common';
import { parseCaCertificate } from '../config/credentialFiles';
import { EksArn } from '../config/eksArn';
import { hasSameRules } from '../config/hasSameRules';
import { parseServerUrl, serverAddress } from '../config/serverMatcher';
import { CatalogCredential } from '../config/Settings';
import { Cluster } from './Cluster';
import {
  ANNOTATION_AWS_ARN,
  arnOfEntity,
  eksSourceOfEntity,
  listsArn,
} from './eksSourceOfEntity';

export interface Candidate extends Cluster {
  entityRef: string;
  /** Whether app-config lists its server without a wildcard. */
  isNamed: boolean;
}

/**
 * Turns a catalog entity into a cluster if app-config admits it. Otherwise throws the reason. Only the annotations
 * named here are read, so an entity has no way to choose a role, a file or a tier.
 */
export function admitCluster(
  entity: Entity,
  credentials: CatalogCredential[],
): Candidate {
  const { name, title = name, annotations = {} } = entity.metadata;
  const read = <T>(annotation: string, parse: (text: string) => T): T => {
    try {
      return parse(annotations[annotation] ?? '');
    } catch (error) {
      throw new Error(
        `Correct its annotation ${annotation}: ${toError(error).message}.`,
      );
    }
  };

  const location = annotations[ANNOTATION_LOCATION] ?? '';
  if (!credentials.some(c => c.listsLocation(location))) {
    throw new Error(
      `It comes from ${location || 'no location'}, which is not among the locations of any entry in ` +
        'periscope.catalog.credentials. Move the entity to a listed location, or add its cluster to app-config.',
    );
  }
  const entityRef = stringifyEntityRef(entity);
  const agent = agentEntryFor(name, location, credentials);
  if (agent) {
    const { authorization, shell } = agent;
    const endpoint = { credential: { backend: 'agent' as const } };
    return {
      name,
      title,
      entityRef,
      isNamed: true,
      authorization,
      shell,
      endpoint,
    };
  }
  const url = read(ANNOTATION_KUBERNETES_API_SERVER, parseServerUrl);
  const credential = credentialFor(
    location,
    url,
    arnOfEntity(entity),
    credentials,
  );
  if (annotations[ANNOTATION_KUBERNETES_SKIP_TLS_VERIFY] === 'true') {
    throw new Error(
      `Periscope always verifies TLS. Replace ${ANNOTATION_KUBERNETES_SKIP_TLS_VERIFY} ` +
        `with the cluster's CA certificate in ${ANNOTATION_KUBERNETES_API_SERVER_CA}.`,
    );
  }

  const { source, authorization, shell } = credential;
  const isNamed = credential.namesServer(url);
  return {
    name,
    title,
    entityRef,
    isNamed,
    authorization,
    shell,
    endpoint: {
      server: serverAddress(url),
      ca: read(ANNOTATION_KUBERNETES_API_SERVER_CA, data =>
        data ? parseCaCertificate(data) : undefined,
      ),
      // `rejectAliases` knows a cluster by its CA. An entity could evade that by trusting the server's own certificate.
      needsRootCa: !isNamed,
      credential:
        source.backend === 'eks' ? eksSourceOfEntity(source, entity) : source,
    },
  };
}

/** No other entity may take a name that app-config reserves for an agent. */
function agentEntryFor(
  name: string,
  location: string,
  credentials: CatalogCredential[],
): CatalogCredential | undefined {
  const entry = credentials.find(
    ({ source }) =>
      source.backend === 'agent' &&
      source.names.some(listed => listed.toLowerCase() === name.toLowerCase()),
  );
  if (entry && !entry.listsLocation(location)) {
    throw new Error(
      `periscope.catalog.credentials[${credentials.indexOf(entry)}] keeps the name ${name} for an agent, and does not list ` +
        'its location. Rename the entity, or move it to a location that is listed there.',
    );
  }
  const listing = credentials.filter(c => c.listsLocation(location));
  if (!entry && listing.every(({ source }) => source.backend === 'agent')) {
    throw new Error(
      `Its location is listed only for agents, and ${name} is not among their names. Add it to the names of that ` +
        'entry in periscope.catalog.credentials.',
    );
  }
  return entry;
}

/** A server gets the tiers of the entry that lists it most specifically, wherever the entity comes from. */
function credentialFor(
  location: string,
  server: URL,
  arn: EksArn | undefined,
  credentials: CatalogCredential[],
): CatalogCredential {
  const listsAccount = ({ source }: CatalogCredential): boolean =>
    !('accounts' in source) || listsArn(source, arn);
  const listing = [
    // An entry that names the server keeps it, whatever ARN an entity claims.
    ...credentials.filter(c => c.namesServer(server)),
    ...credentials.filter(c => c.listsServer(server) && listsAccount(c)),
  ];
  const credential = listing.find(
    c => c.listsLocation(location) && listsAccount(c),
  );
  if (
    !credential &&
    credentials.some(c => c.listsLocation(location) && c.listsServer(server))
  ) {
    throw new Error(
      arn
        ? `Its account and region, ${arn.account} and ${arn.region}, are not among those of an entry in ` +
            'periscope.catalog.credentials that lists its location. Add them there.'
        : `Its location is listed for EKS accounts, so it needs the annotation ${ANNOTATION_AWS_ARN} with the cluster's ARN.`,
    );
  }
  if (!credential) {
    throw new Error(
      `Its server, ${serverAddress(server)}, is not among the servers of an entry in periscope.catalog.credentials ` +
        'that lists its location. Correct the entity, or add the server there.',
    );
  }
  if (!hasSameRules(credential, listing[0])) {
    throw new Error(
      `Its server, ${serverAddress(server)}, belongs to periscope.catalog.credentials[${credentials.indexOf(listing[0])}], ` +
        'which has another authorization or shell setting and does not list its location. Move the entity to a location that is listed there.',
    );
  }
  return credential;
}
