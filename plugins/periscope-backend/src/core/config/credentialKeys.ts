import { z } from 'zod';
import { parsedString } from '../util/parseInput';
import { authorizationSettings } from './authorizationSettings';
import { parseToken, readCredentialFile } from './credentialFiles';
import { EKS_ARN, EXPECTED_EKS_ARN, readEksArn } from './eksArn';
import { readKubeconfig } from './readKubeconfig';
import {
  EksSource,
  KubeconfigSource,
  ModuleSource,
  TokenSource,
} from './Settings';
import { shellSettings } from './shellSettings';

// The keys that periscope.clusters, periscope.fromKubernetesPlugin and periscope.catalog.credentials have in common.

export const readableFile = parsedString(path => {
  readCredentialFile(path);
  return path;
});

export const nameOfCluster = z
  .string()
  .regex(
    /^[A-Za-z0-9]([\w.-]{0,61}[A-Za-z0-9])?$/,
    'expected up to 63 letters, digits, - _ and dots, as in the name of an entity',
  );

export const ruleKeys = {
  authorization: authorizationSettings,
  shell: shellSettings,
};

export const tokenKeys = {
  backend: z.literal('token'),
  tokenFile: readableFile.optional(),
  token: parsedString(parseToken).optional(),
};

export function tokenSource({
  backend,
  token,
  tokenFile,
}: TokenSource): TokenSource {
  if (Boolean(token) === Boolean(tokenFile)) {
    throw new Error('give either tokenFile or token');
  }
  return { backend, token, tokenFile };
}

export const kubeconfigKeys = {
  backend: z.literal('kubeconfig'),
  kubeconfigFile: z.string(),
  context: z.string().optional(),
};

/** For a server that is listed elsewhere: only the context's user is taken. */
export function kubeconfigUserSource({
  kubeconfigFile,
  context,
}: {
  kubeconfigFile: string;
  context?: string;
}): KubeconfigSource {
  return {
    backend: 'kubeconfig',
    kubeconfigFile,
    context: readKubeconfig(kubeconfigFile, context).context,
  };
}

export const awsRegion = z
  .string()
  .regex(/^[a-z]+(-[a-z]+)+-\d+$/, 'expected a region such as eu-west-1');

export const EXPECTED_ROLE = 'expected arn:aws:iam::<account>:role/<name>';

export const awsKeys = {
  backend: z.literal('eks'),
  assumeRole: z
    .string()
    .regex(/^arn:aws[a-z-]*:iam::\d{12}:role\/\S+$/, EXPECTED_ROLE)
    .optional(),
  externalId: z.string().optional(),
};

export const eksArn = z.string().regex(EKS_ARN, EXPECTED_EKS_ARN);

export function eksSource(
  entry: Partial<
    Pick<EksSource, 'arn' | 'region' | 'assumeRole' | 'externalId'>
  >,
): EksSource {
  const parts = readEksArn(entry.arn);
  if (!parts) {
    throw new Error(EXPECTED_EKS_ARN);
  }
  const { arn, region, clusterName } = parts;
  if ((entry.region ?? region) !== region) {
    throw new Error(
      `its region is ${entry.region}, but its arn is in ${region}`,
    );
  }
  const { assumeRole, externalId } = entry;
  return { backend: 'eks', region, clusterName, arn, assumeRole, externalId };
}

export const moduleKeys = {
  backend: z.literal('module'),
  credentialSource: z.string('expected the id of a credential source').max(63),
  options: z.record(z.string(), z.json()).default({}),
};

export function moduleSource({
  backend,
  credentialSource,
  options,
}: ModuleSource): ModuleSource {
  return { backend, credentialSource, options };
}
