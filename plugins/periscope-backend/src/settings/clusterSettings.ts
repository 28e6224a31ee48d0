import { z } from 'zod';
import { knownKeys, parsedString, reporting } from '../lib/parseInput';
import { authorizationSettings } from './authorizationSettings';
import {
  parseAuthority,
  parseToken,
  readCredentialFile,
  readCredentialText,
} from './credentialFiles';
import { locationMatcher } from './locationMatcher';
import { readKubeconfig } from './readKubeconfig';
import { parseServerUrl, serverAddress, serverMatcher } from './serverMatcher';
import { CatalogCredential, Endpoint, TokenSource } from './Settings';
import { shellSettings } from './shellSettings';

export const SERVICE_ACCOUNT_DIR =
  '/var/run/secrets/kubernetes.io/serviceaccount';

export const EKS_ARN =
  /^arn:aws[a-z-]*:eks:([a-z0-9-]+):(\d{12}):cluster\/([0-9A-Za-z][\w-]{0,99})$/;

const readableFile = parsedString(path => {
  readCredentialFile(path);
  return path;
});

const tokenKeys = {
  backend: z.literal('token'),
  tokenFile: readableFile.optional(),
  token: parsedString(parseToken).optional(),
};
const kubeconfigKeys = {
  backend: z.literal('kubeconfig'),
  kubeconfigFile: z.string(),
  context: z.string().optional(),
};
const region = z
  .string()
  .regex(/^[a-z]+(-[a-z]+)+-\d+$/, 'expected a region such as eu-west-1');
const awsKeys = {
  backend: z.literal('eks'),
  assumeRole: z
    .string()
    .regex(
      /^arn:aws[a-z-]*:iam::\d{12}:role\/\S+$/,
      'expected arn:aws:iam::<account>:role/<name>',
    )
    .optional(),
  externalId: z.string().optional(),
};

const nameOfCluster = z
  .string()
  .regex(
    /^[A-Za-z0-9]([\w.-]{0,61}[A-Za-z0-9])?$/,
    'expected up to 63 letters, digits, - _ and dots, as in the name of an entity',
  );

const clusterKeys = {
  name: nameOfCluster,
  title: z.string().max(200).optional(),
  authorization: authorizationSettings,
  shell: shellSettings,
};

const cluster = z.discriminatedUnion('backend', [
  knownKeys({
    ...clusterKeys,
    backend: z.literal('in-cluster'),
    tokenFile: readableFile.optional(),
    caFile: readableFile.optional(),
  }),
  knownKeys({ ...clusterKeys, ...kubeconfigKeys }),
  knownKeys({
    ...clusterKeys,
    ...tokenKeys,
    server: parsedString(url => serverAddress(parseServerUrl(url))),
    caFile: readableFile.optional(),
    caData: parsedString(parseAuthority).optional(),
  }),
  knownKeys({
    ...clusterKeys,
    ...awsKeys,
    arn: z
      .string()
      .regex(EKS_ARN, 'expected arn:aws:eks:<region>:<account>:cluster/<name>'),
    region: region.optional(),
  }),
  knownKeys({ ...clusterKeys, backend: z.literal('agent') }),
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
      const kubeconfig = readKubeconfig(kubeconfigFile, entry.context);
      const { server, ca } = kubeconfig.cluster();
      return {
        server,
        ca,
        isFromKubeconfig: true,
        credential: { backend, kubeconfigFile, context: kubeconfig.context },
      };
    }
    case 'token': {
      const { server, caFile, caData } = entry;
      if (caFile && caData) {
        throw new Error('give caFile or caData, not both');
      }
      const ca = caFile ? parseAuthority(readCredentialText(caFile)) : caData;
      return { server, ca, caFile, credential: tokenSource(entry) };
    }
    default: {
      const { backend, arn, assumeRole, externalId } = entry;
      const [, inArn, , clusterName] = arn.match(EKS_ARN) ?? [];
      if ((entry.region ?? inArn) !== inArn) {
        throw new Error(
          `its region is ${entry.region}, but its arn is in ${inArn}`,
        );
      }
      return {
        credential: {
          backend,
          region: inArn,
          clusterName,
          arn,
          assumeRole,
          externalId,
        },
      };
    }
  }
}

function inCluster({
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
    ca: parseAuthority(readCredentialText(caFile)),
    caFile,
    credential: { backend: 'in-cluster', tokenFile },
  };
}

function tokenSource({ backend, token, tokenFile }: TokenSource): TokenSource {
  if (Boolean(token) === Boolean(tokenFile)) {
    throw new Error('give either tokenFile or token');
  }
  return { backend, token, tokenFile };
}

const credentialKeys = {
  locations: z.array(parsedString(locationMatcher)).min(1),
  authorization: authorizationSettings,
  shell: shellSettings,
};

const servers = z
  .array(
    parsedString(url => ({
      isExact: !url.includes('*'),
      matches: serverMatcher(url),
    })),
  )
  .min(1);

const credential = z.discriminatedUnion('backend', [
  knownKeys({ ...tokenKeys, servers, ...credentialKeys }),
  knownKeys({ ...kubeconfigKeys, servers, ...credentialKeys }),
  knownKeys({ ...awsKeys, region, servers, ...credentialKeys }),
  knownKeys({
    backend: z.literal('agent'),
    names: z.array(nameOfCluster).min(1).max(2000),
    ...credentialKeys,
  }),
]);

/** An entry of `periscope.catalog.credentials`. */
export const credentialSettings = credential.transform(
  reporting(entry => ({
    source: sourceOf(entry),
    listsLocation: (location: string) =>
      entry.locations.some(is => is(location)),
    listsServer: (server: URL) =>
      'servers' in entry &&
      entry.servers.some(({ matches }) => matches(server)),
    namesServer: (server: URL) =>
      'servers' in entry &&
      entry.servers.some(({ isExact, matches }) => isExact && matches(server)),
    authorization: entry.authorization,
    shell: entry.shell,
  })),
);

function sourceOf(
  entry: z.infer<typeof credential>,
): CatalogCredential['source'] {
  switch (entry.backend) {
    case 'agent':
      return { backend: 'agent', names: entry.names };
    case 'token':
      return tokenSource(entry);
    case 'kubeconfig': {
      const { backend, kubeconfigFile } = entry;
      return {
        backend,
        kubeconfigFile,
        context: readKubeconfig(kubeconfigFile, entry.context).context,
      };
    }
    default: {
      const { backend, assumeRole, externalId } = entry;
      return { backend, region: entry.region, assumeRole, externalId };
    }
  }
}
