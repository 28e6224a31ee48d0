import { certificatesIn } from '../config/credentialFiles';
import { hasSameRules } from '../config/hasSameRules';
import { pathPrefix } from '../config/serverMatcher';
import { Endpoint } from '../config/Settings';
import { Candidate } from './admitCluster';
import { Cluster } from './Cluster';

/** Keeps the candidates that are not likely to be a known cluster under another name, which could have other tiers. */
export async function rejectAliases(
  candidates: Candidate[],
  configured: Cluster[],
  reject: (entityRef: string, why: string) => void,
  isIncumbent: (candidate: Candidate) => Promise<boolean>,
): Promise<Candidate[]> {
  // Until AWS has said where a configured cluster is, its name there is all that is known.
  const unlocated = new Map(
    configured
      .filter(({ endpoint }) => !endpoint.server)
      .map(cluster => [eksPlaceOf(cluster.endpoint), cluster]),
  );
  const byCaCertificate = Map.groupBy(
    [...configured, ...candidates.filter(({ isNamed }) => isNamed)].flatMap(
      cluster =>
        caCertificatesOf(cluster.endpoint, 'known').map(ca => ({
          ca,
          cluster,
        })),
    ),
    ({ ca }) => ca,
  );

  const faultOf = async (candidate: Candidate): Promise<string | undefined> => {
    const { endpoint, isNamed } = candidate;
    const place = eksPlaceOf(endpoint);
    const same = place && !hasArn(endpoint) && unlocated.get(place);
    if (same) {
      return `It has the name and region in EKS of the cluster ${same.name}, whose server AWS has not given yet, so it may be that cluster.`;
    }
    // A server has many names, and a wildcard may admit one of them. Its CA certificate is the same under each.
    const alike = (isNamed ? [] : caCertificatesOf(endpoint, 'candidate'))
      .flatMap(ca => byCaCertificate.get(ca) ?? [])
      .find(({ cluster }) => !hasSameRules(cluster, candidate));
    // Any entity can copy a cluster's CA certificate, and doing so must not disable that cluster.
    if (alike?.cluster.entityRef && (await isIncumbent(candidate))) {
      return undefined;
    }
    return (
      alike &&
      `It has the CA certificate of the cluster ${alike.cluster.name}, and another authorization or shell setting, so it may be ` +
        'that cluster under another host name. If it is not, list its server in app-config without a wildcard.'
    );
  };
  const kept: Candidate[] = [];
  for (const candidate of candidates) {
    const fault = await faultOf(candidate);
    if (fault) {
      reject(candidate.entityRef, fault);
    } else {
      kept.push(candidate);
    }
  }
  return kept;
}

function eksPlaceOf({ credential }: Endpoint): string | undefined {
  return credential.backend === 'eks'
    ? `${credential.region} ${credential.clusterName} ${credential.assumeRole?.split(':')[4]}`
    : undefined;
}

/** EKS must confirm the ARN, and an entity with a configured cluster's ARN is no candidate. */
function hasArn({ credential }: Endpoint): boolean {
  return credential.backend === 'eks' && credential.arn !== undefined;
}

/**
 * Identifies each certificate by public key, which survives reissue, and by the server's path, since one gateway may
 * front many clusters. A cluster that is known by an intermediate CA also verifies under that CA's root, whose key is
 * not known. So a candidate's certificates are also matched, by name, with the issuers that a known cluster lacks.
 */
function caCertificatesOf(
  { server, ca = '' }: Endpoint,
  role: 'known' | 'candidate',
): string[] {
  const path = server ? pathPrefix(new URL(server)) : '';
  const certificates = certificatesIn(ca);
  const subjects = new Set(certificates.map(({ subject }) => subject));
  const names =
    role === 'known'
      ? certificates
          .map(({ issuer }) => issuer)
          .filter(issuer => !subjects.has(issuer))
      : [...subjects];
  return [
    ...certificates.map(({ publicKey }) =>
      publicKey.export({ type: 'spki', format: 'pem' }),
    ),
    ...names,
  ].map(mark => `${path} ${mark}`);
}
