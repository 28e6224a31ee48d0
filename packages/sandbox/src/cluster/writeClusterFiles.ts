import { dump } from 'js-yaml';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CertificateAuthority, KeyPair } from './CertificateAuthority';

/** The common name on the certificate that the API server shows to etcd and to the nodes. */
export const API_SERVER_CLIENT = 'kube-apiserver';

/** The one on the certificate with which it vouches for a user to metrics-server. */
export const AGGREGATOR_CLIENT = 'aggregator';

const COMPONENT_USER = 'system:sandbox';

/** Every request but the control plane's own, without bodies. */
const AUDIT_POLICY = {
  apiVersion: 'audit.k8s.io/v1',
  kind: 'Policy',
  omitStages: ['RequestReceived'],
  rules: [
    { level: 'None', users: [COMPONENT_USER, 'system:apiserver'] },
    { level: 'Metadata' },
  ],
};

/** Writes the certificates, kubeconfigs and audit policy of a new cluster, and returns its CA. */
export async function writeClusterFiles(
  name: string,
  dir: string,
  server: string,
  addresses: string[],
): Promise<CertificateAuthority> {
  const write = (file: string, text: string): Promise<void> =>
    writeFile(join(dir, file), text, { mode: 0o600 });
  const writePair = async (file: string, pair: KeyPair): Promise<void> => {
    await write(`pki/${file}.crt`, pair.cert);
    await write(`pki/${file}.key`, pair.key);
  };
  await mkdir(join(dir, 'pki'), { recursive: true, mode: 0o700 });

  const cluster = await CertificateAuthority.create(`${name}-ca`);
  await write('pki/ca.crt', cluster.cert);
  await writePair(
    'apiserver',
    await cluster.issue('kubernetes', undefined, addresses),
  );
  await writePair('service-accounts', await cluster.issue('service-accounts'));

  // A separate CA, so that no certificate that opens the API server also opens etcd or a node.
  const internal = await CertificateAuthority.create(`${name}-internal-ca`);
  await write('pki/internal-ca.crt', internal.cert);
  await writePair('etcd', await internal.issue('etcd'));
  await writePair('node', await internal.issue('node', undefined, addresses));
  await writePair('apiserver-client', await internal.issue(API_SERVER_CLIENT));

  // And another, since whoever holds this certificate may name any user in a header.
  const aggregator = await CertificateAuthority.create(`${name}-aggregator-ca`);
  await write('pki/aggregator-ca.crt', aggregator.cert);
  await writePair('aggregator', await aggregator.issue(AGGREGATOR_CLIENT));
  await writePair('metrics-server', await aggregator.issue('metrics-server'));

  for (const [file, user] of [
    ['kubeconfig', 'sandbox-admin'],
    ['pki/components.kubeconfig', COMPONENT_USER],
  ]) {
    const pair = await cluster.issue(user, 'system:masters');
    await write(file, dump(kubeconfig(name, server, cluster.cert, pair)));
  }
  await write('audit-policy.yaml', dump(AUDIT_POLICY));
  return cluster;
}

function kubeconfig(
  name: string,
  server: string,
  ca: string,
  pair: KeyPair,
): object {
  const user = {
    'client-certificate-data': btoa(pair.cert),
    'client-key-data': btoa(pair.key),
  };
  return {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: [
      { name, cluster: { server, 'certificate-authority-data': btoa(ca) } },
    ],
    users: [{ name, user }],
    contexts: [{ name, context: { cluster: name, user: name } }],
    'current-context': name,
  };
}
