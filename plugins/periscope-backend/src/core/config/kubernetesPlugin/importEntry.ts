import { z } from 'zod';
import { knownKeys, parseInput, reporting } from '../../util/parseInput';
import { inCluster } from '../clusterSettings';
import {
  awsKeys,
  awsRegion,
  eksArn,
  eksSource,
  kubeconfigKeys,
  kubeconfigUserSource,
  moduleKeys,
  moduleSource,
  readableFile,
  ruleKeys,
  tokenKeys,
  tokenSource,
} from '../credentialKeys';
import { parseEksName } from '../eksArn';
import { Endpoint } from '../Settings';
import { addressOf, LocatedCluster } from './locatedClusters';

const NAME_PLACEHOLDER = '{name}';

const entryKeys = {
  names: z
    .array(
      z
        .string()
        .min(1)
        .max(300)
        .refine(
          name => name.split('*').length <= 3,
          'expected a name with at most two *',
        ),
    )
    .min(1, "expected at least one name, or '*' for all")
    .max(2000),
  title: z.string().max(200).optional(),
  ...ruleKeys,
};

/** A value that may have the placeholder. It is checked for each cluster, once that has been filled in. */
const template = z.string().optional();

/** An entry of `periscope.fromKubernetesPlugin`. */
export const importEntry = z
  .discriminatedUnion('backend', [
    knownKeys({
      backend: z.literal('in-cluster'),
      tokenFile: readableFile.optional(),
      caFile: readableFile.optional(),
      ...entryKeys,
    }),
    knownKeys({ ...kubeconfigKeys, ...entryKeys }),
    knownKeys({ ...tokenKeys, tokenFile: template, ...entryKeys }),
    knownKeys({
      ...awsKeys,
      assumeRole: template,
      arn: template,
      region: awsRegion.optional(),
      ...entryKeys,
    }),
    knownKeys({ backend: z.literal('agent'), ...entryKeys }),
    knownKeys({ ...moduleKeys, ...entryKeys }),
  ])
  .transform(
    reporting(entry => {
      // These mistakes are the entry's own, so they stop start-up instead of leaving out every cluster.
      if (entry.backend === 'token') {
        tokenSource(entry);
      }
      if (entry.backend === 'eks' && !entry.arn && !entry.region) {
        throw new Error('give arn or region');
      }
      const isOne = entry.names.length === 1 && !entry.names[0].includes('*');
      if (entry.backend === 'in-cluster' && !isOne) {
        throw new Error(
          'in-cluster is the one cluster that the backend runs in, so give exactly one name, without a *',
        );
      }
      if (entry.backend === 'eks' && entry.arn && !isOne) {
        if (!entry.arn.includes(NAME_PLACEHOLDER)) {
          throw new Error(
            `an arn for several clusters must end in cluster/${NAME_PLACEHOLDER}`,
          );
        }
      }
      return entry;
    }),
  );

export type ImportEntry = z.infer<typeof importEntry>;

/** Replaces the placeholder in every string. The name must have been validated, since it may go into a path. */
export function withName<T>(value: T, name: string): T {
  return value === undefined
    ? value
    : JSON.parse(JSON.stringify(value), (_, item) =>
        typeof item === 'string'
          ? item.replaceAll(NAME_PLACEHOLDER, name)
          : item,
      );
}

/** The entry's credential, at the official plugin's address. `path` is the entry's key in app-config. */
export function importedEndpoint(
  entry: ImportEntry,
  cluster: LocatedCluster,
  path: string,
): Endpoint {
  const { name } = cluster;
  const read = <Keys, T>(
    schema: z.ZodType<Keys>,
    convert: (keys: Keys) => T,
  ): T =>
    parseInput(
      schema.transform(reporting(convert)),
      withName({ ...entry, authorization: {}, shell: {} }, name),
      path,
    );

  switch (entry.backend) {
    case 'agent':
      return { credential: { backend: 'agent' } };
    case 'in-cluster':
      return read(z.unknown(), () => inCluster(entry));
    case 'token':
      return {
        ...addressOf(cluster),
        credential: read(z.object(tokenKeys), tokenSource),
      };
    case 'kubeconfig':
      return {
        ...addressOf(cluster),
        credential: read(z.object(kubeconfigKeys), kubeconfigUserSource),
      };
    case 'module':
      return {
        ...addressOf(cluster),
        credential: read(z.object(moduleKeys), moduleSource),
      };
    default:
      return {
        ...addressOf(cluster),
        credential: read(
          z.object({
            ...awsKeys,
            arn: eksArn.optional(),
            region: awsRegion.optional(),
          }),
          ({ arn, region, ...keys }) =>
            region && !arn
              ? { ...keys, region, clusterName: parseEksName(name) }
              : eksSource({ ...keys, arn, region }),
        ),
      };
  }
}
