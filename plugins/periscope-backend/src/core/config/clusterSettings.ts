import { z } from 'zod';
import { knownKeys, parsedString, reporting } from '../util/parseInput';
import {
  parseCaCertificate,
  readCredentialFile,
  readCredentialText,
} from './credentialFiles';
import {
  awsKeys,
  awsRegion,
  eksArn,
  eksSource,
  kubeconfigKeys,
  moduleKeys,
  moduleSource,
  nameOfCluster,
  readableFile,
  ruleKeys,
  tokenKeys,
  tokenSource,
} from './credentialKeys';
import { readKubeconfig } from './readKubeconfig';
import { parseServerUrl, serverAddress } from './serverMatcher';
import { Endpoint } from './Settings';

export const SERVICE_ACCOUNT_DIR =
  '/var/run/secrets/kubernetes.io/serviceaccount';

const clusterKeys = {
  name: nameOfCluster,
  title: z.string().max(200).optional(),
  ...ruleKeys,
};

const addressKeys = {
  server: parsedString(url => serverAddress(parseServerUrl(url))),
  caFile: readableFile.optional(),
  caData: parsedString(parseCaCertificate).optional(),
};

const cluster = z.discriminatedUnion('backend', [
  knownKeys({
    ...clusterKeys,
    backend: z.literal('in-cluster'),
    tokenFile: readableFile.optional(),
    caFile: readableFile.optional(),
  }),
  knownKeys({ ...clusterKeys, ...kubeconfigKeys }),
  knownKeys({ ...clusterKeys, ...tokenKeys, ...addressKeys }),
  knownKeys({
    ...clusterKeys,
    ...awsKeys,
    arn: eksArn,
    region: awsRegion.optional(),
  }),
  knownKeys({ ...clusterKeys, backend: z.literal('agent') }),
  knownKeys({
    ...clusterKeys,
    ...moduleKeys,
    ...addressKeys,
    server: addressKeys.server.optional(),
  }),
]);

/** An entry of `periscope.clusters`. */
export const clusterSettings = cluster.transform(
  reporting(entry => ({
    name: entry.name,
    title: entry.title ?? entry.name,
    authorization: entry.authorization,
    shell: entry.shell,
    endpoint: endpointOf(entry),
  })),
);

function endpointOf(entry: z.infer<typeof cluster>): Endpoint {
  switch (entry.backend) {
    case 'agent':
      return { credential: { backend: 'agent' } };
    case 'in-cluster':
      return inCluster(entry);
    case 'kubeconfig': {
      const { backend, kubeconfigFile } = entry;
      const { context, cluster: read } = readKubeconfig(
        kubeconfigFile,
        entry.context,
      );
      const { server, caData } = read();
      return {
        server,
        ca: caData,
        credential: { backend, kubeconfigFile, context, givesEndpoint: true },
      };
    }
    case 'token':
      return { ...addressOf(entry), credential: tokenSource(entry) };
    case 'module':
      return { ...addressOf(entry), credential: moduleSource(entry) };
    default:
      return { credential: eksSource(entry) };
  }
}

function addressOf({
  server,
  caFile,
  caData,
}: {
  server?: string;
  caFile?: string;
  caData?: string;
}): Omit<Endpoint, 'credential'> {
  if (caFile && caData) {
    throw new Error('give caFile or caData, not both');
  }
  const ca = caFile ? parseCaCertificate(readCredentialText(caFile)) : caData;
  return { server, ca, caFile };
}

export function inCluster({
  tokenFile = `${SERVICE_ACCOUNT_DIR}/token`,
  caFile = `${SERVICE_ACCOUNT_DIR}/ca.crt`,
}: {
  tokenFile?: string;
  caFile?: string;
}): Endpoint {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } =
    process.env;
  if (!host || !port) {
    throw new Error(
      'in-cluster needs the backend to run in a pod, but KUBERNETES_SERVICE_HOST or KUBERNETES_SERVICE_PORT is not set',
    );
  }
  readCredentialFile(tokenFile);
  return {
    server: serverAddress(
      parseServerUrl(
        `https://${host.includes(':') ? `[${host}]` : host}:${port}`,
      ),
    ),
    ca: parseCaCertificate(readCredentialText(caFile)),
    caFile,
    credential: { backend: 'in-cluster', tokenFile },
  };
}
