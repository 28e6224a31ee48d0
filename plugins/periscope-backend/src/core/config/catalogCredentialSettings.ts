import { z } from 'zod';
import { knownKeys, parsedString, reporting } from '../util/parseInput';
import { addressRangeMatcher, isAddressRange } from './addressRange';
import {
  awsKeys,
  awsRegion,
  EXPECTED_ROLE,
  kubeconfigKeys,
  kubeconfigUserSource,
  moduleKeys,
  moduleSource,
  nameOfCluster,
  ruleKeys,
  tokenKeys,
  tokenSource,
} from './credentialKeys';
import { locationMatcher } from './locationMatcher';
import { serverMatcher } from './serverMatcher';
import { AwsAccountsSource, AwsSource, CatalogCredential } from './Settings';

/** In `assumeRole`, stands for the listed account that a cluster is in. */
export const ACCOUNT_PLACEHOLDER = '{account}';

const entryKeys = {
  locations: z.array(parsedString(locationMatcher)).min(1),
  ...ruleKeys,
};

const servers = z
  .array(
    parsedString(listed =>
      isAddressRange(listed)
        ? { isExact: false, matches: addressRangeMatcher(listed) }
        : { isExact: !listed.includes('*'), matches: serverMatcher(listed) },
    ),
  )
  .min(1);

const account = z.coerce
  .string()
  .regex(
    /^\d{12}$/,
    'expected the 12 digits of an AWS account. Quote them, or YAML drops leading zeros',
  );

const eksEntry = knownKeys({
  ...awsKeys,
  assumeRole: z
    .string()
    .regex(
      /^arn:aws[a-z-]*:iam::(\d{12}|\{account\}):role\/\S+$/,
      EXPECTED_ROLE,
    )
    .optional(),
  region: awsRegion.optional(),
  accounts: z.array(account).min(1).max(2000).optional(),
  regions: z.array(awsRegion).min(1).max(100).optional(),
  servers: servers.optional(),
  ...entryKeys,
});

const credential = z.discriminatedUnion('backend', [
  knownKeys({ ...tokenKeys, servers, ...entryKeys }),
  knownKeys({ ...kubeconfigKeys, servers, ...entryKeys }),
  eksEntry,
  knownKeys({
    backend: z.literal('agent'),
    names: z.array(nameOfCluster).min(1).max(2000),
    ...entryKeys,
  }),
  knownKeys({ ...moduleKeys, servers, ...entryKeys }),
]);

/** An entry of `periscope.catalog.credentials`. */
export const catalogCredentialSettings = credential.transform(
  reporting(entry => {
    const listed = entry.backend === 'agent' ? [] : entry.servers;
    return {
      source: sourceOf(entry),
      listsLocation: (location: string) =>
        entry.locations.some(is => is(location)),
      // Only an entry with accounts may list no servers. EKS then confirms each server before it is contacted.
      listsServer: (server: URL) =>
        !listed || listed.some(({ matches }) => matches(server)),
      namesServer: (server: URL) =>
        (listed ?? []).some(
          ({ isExact, matches }) => isExact && matches(server),
        ),
      authorization: entry.authorization,
      shell: entry.shell,
    };
  }),
);

/** The names that these entries keep for clusters behind agents. */
export function agentNamesOf(
  entries: Array<Pick<CatalogCredential, 'source'>>,
): string[] {
  return entries.flatMap(({ source }) =>
    source.backend === 'agent' ? source.names : [],
  );
}

function sourceOf(
  entry: z.infer<typeof credential>,
): CatalogCredential['source'] {
  switch (entry.backend) {
    case 'agent':
      return { backend: 'agent', names: entry.names };
    case 'token':
      return tokenSource(entry);
    case 'kubeconfig':
      return kubeconfigUserSource(entry);
    case 'module':
      return moduleSource(entry);
    default:
      return awsSource(entry);
  }
}

function awsSource(
  entry: z.infer<typeof eksEntry>,
): AwsSource | AwsAccountsSource {
  const { backend, accounts, region, assumeRole, externalId } = entry;
  if (accounts) {
    const regions = entry.regions ?? (region && [region]);
    if (!regions || (region && entry.regions)) {
      throw new Error('with accounts, give either regions or region');
    }
    return { backend, accounts, regions, assumeRole, externalId };
  }
  if (!region || !entry.servers || entry.regions) {
    throw new Error('give either accounts and regions, or region and servers');
  }
  if (assumeRole?.includes(ACCOUNT_PLACEHOLDER)) {
    throw new Error(`${ACCOUNT_PLACEHOLDER} in assumeRole needs accounts`);
  }
  return { backend, region, assumeRole, externalId };
}
