import { certificatesIn } from '../settings/credentialFiles';
import { pathPrefix } from '../settings/serverMatcher';
import { Endpoint } from '../settings/Settings';
import { Candidate } from './admitCluster';
import { Cluster } from './Cluster';
import { hasSameRules } from './hasSameRules';

/** Keeps the candidates that are not a known cluster under another name, which could have other tiers. */
export async function refuseAliases(
  candidates: Candidate[],
  configured: Cluster[],
  refuse: (entityRef: string, why: string) => void,
  isIncumbent: (candidate: Candidate) => Promise<boolean>,
): Promise<Candidate[]> {
  const byName = new Map(
    configured.map(cluster => [cluster.name.toLowerCase(), cluster]),
  );
  const byPlace = new Map(
    configured.flatMap(cluster =>
      placesOf(cluster.endpoint)
        .slice(0, 1)
        .map(place => [place, cluster]),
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

  const faultOf = async (candidate: Candidate): Promise<string | undefined> => {
    const { name, endpoint, isNamed } = candidate;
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
      .find(({ cluster }) => !hasSameRules(cluster, candidate));
    // Any entity can copy a cluster's authority, and must not put that cluster out of use by it.
    if (alike?.cluster.entityRef && (await isIncumbent(candidate))) {
      return undefined;
    }
    return (
      alike &&
      `It has the certificate authority of the cluster ${alike.cluster.name}, and another authorization or shell setting, so it may be ` +
        'that cluster under another host name. If it is not, list its server in app-config without a wildcard.'
    );
  };
  const kept: Candidate[] = [];
  for (const candidate of candidates) {
    const fault = await faultOf(candidate);
    if (fault) {
      refuse(candidate.entityRef, fault);
    } else {
      kept.push(candidate);
    }
  }
  return kept;
}

/** The surest first. */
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
  return certificatesIn(ca).map(
    ({ publicKey }) =>
      `${path} ${publicKey.export({ type: 'spki', format: 'pem' })}`,
  );
}
