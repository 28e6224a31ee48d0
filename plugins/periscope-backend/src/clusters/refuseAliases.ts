import { X509Certificate } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { pathPrefix } from '../settings/serverMatcher';
import { Endpoint } from '../settings/Settings';
import { Candidate } from './admitCluster';
import { Cluster } from './Cluster';

/** Keeps the candidates that are not a known cluster under another name, which could have other tiers. */
export function refuseAliases(
  candidates: Candidate[],
  configured: Cluster[],
  refuse: (entityRef: string, why: string) => void,
): Candidate[] {
  const byName = new Map(
    configured.map(cluster => [cluster.name.toLowerCase(), cluster]),
  );
  const byPlace = new Map(
    configured.flatMap(cluster =>
      placesOf(cluster.endpoint).map(place => [place, cluster]),
    ),
  );
  const byAuthority = Map.groupBy(
    [...configured, ...candidates.filter(({ isNamed }) => isNamed)].flatMap(
      cluster =>
        authoritiesOf(cluster.endpoint).map(authority => ({
          authority,
          cluster,
        })),
    ),
    ({ authority }) => authority,
  );

  const faultOf = ({
    name,
    endpoint,
    authorization,
    isNamed,
  }: Candidate): string | undefined => {
    if (byName.has(name.toLowerCase())) {
      return `app-config has a cluster named ${name}, which is used instead.`;
    }
    const same = placesOf(endpoint).flatMap(place => byPlace.get(place) ?? []);
    if (same.length > 0) {
      return `Its server is that of the cluster ${same[0].name} in app-config. Use that cluster, and remove this entity.`;
    }
    // A server has many names, and a wildcard may admit one of them. Its authority is the same under each.
    const alike = (isNamed ? [] : authoritiesOf(endpoint))
      .flatMap(authority => byAuthority.get(authority) ?? [])
      .find(
        ({ cluster }) =>
          !isDeepStrictEqual(cluster.authorization, authorization),
      );
    return (
      alike &&
      `It has the certificate authority of the cluster ${alike.cluster.name}, and another authorization, so it may be ` +
        'that cluster under another host name. If it is not, list its server in app-config without a wildcard.'
    );
  };
  return candidates.filter(candidate => {
    const fault = faultOf(candidate);
    if (fault) {
      refuse(candidate.entityRef, fault);
    }
    return !fault;
  });
}

function placesOf({ server, credential }: Endpoint): string[] {
  return [
    ...(server ? [server.replace(/\.(?=(:\d+)?(\/|$))/, '')] : []),
    // Until AWS has said where a configured cluster is, its name there is all that is known.
    ...(credential.backend === 'eks'
      ? [
          `eks ${credential.region} ${credential.clusterName} ${credential.assumeRole?.split(':')[4]}`,
        ]
      : []),
  ];
}

/** By public key, which a reissued certificate keeps; and by path, since one gateway may front many clusters. */
function authoritiesOf({ server, ca = '' }: Endpoint): string[] {
  const path = server ? pathPrefix(new URL(server)) : '';
  return (
    ca.match(
      /-----BEGIN [A-Z0-9 ]*CERTIFICATE-----[^-]+-----END [A-Z0-9 ]*CERTIFICATE-----/g,
    ) ?? []
  ).flatMap(pem => {
    try {
      return `${path} ${new X509Certificate(pem).publicKey.export({ type: 'spki', format: 'pem' })}`;
    } catch {
      return [];
    }
  });
}
