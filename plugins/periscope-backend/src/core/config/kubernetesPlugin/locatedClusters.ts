import { RootConfigService } from '@backstage/backend-plugin-api';
import { z } from 'zod';
import { parsedString, parseInput, reporting } from '../../util/parseInput';
import { parseCaCertificate, readCredentialText } from '../credentialFiles';
import { parseServerUrl, serverAddress } from '../serverMatcher';
import { Endpoint } from '../Settings';

const LOCATORS = 'kubernetes.clusterLocatorMethods';

/** Every other key is dropped here, so the official plugin's credentials go no further. */
const listedCluster = z.object({
  name: z.coerce.string().prefault(''),
  title: z.string().optional().catch(undefined),
  url: z.unknown().optional(),
  caData: z.unknown().optional(),
  caFile: z.unknown().optional(),
  skipTLSVerify: z.unknown().optional(),
});

const locators = z.array(
  z.object({ type: z.unknown().optional(), clusters: z.unknown().optional() }),
);

/** A cluster of the official Kubernetes plugin. Its values are checked only if Periscope takes it. */
export type LocatedCluster = z.infer<typeof listedCluster> & {
  /** The cluster's key in app-config. */
  path: string;
};

/** The clusters of every locator of type `config`, in their order. */
export function locatedClusters(config: RootConfigService): LocatedCluster[] {
  return parseInput(
    locators,
    config.getOptional(LOCATORS) ?? [],
    LOCATORS,
  ).flatMap(({ type, clusters }, i) => {
    const path = `${LOCATORS}[${i}].clusters`;
    return type === 'config'
      ? parseInput(z.array(listedCluster), clusters ?? [], path).map(
          (cluster, j) => ({ ...cluster, path: `${path}[${j}]` }),
        )
      : [];
  });
}

const serverUrl = parsedString(url => serverAddress(parseServerUrl(url)));

/** Undefined unless its URL is one that Periscope could call. */
export function serverOf({ url }: LocatedCluster): string | undefined {
  return serverUrl.safeParse(url).data;
}

const address = z
  .object({
    url: serverUrl,
    caData: z.string().nullish(),
    caFile: z.string().nullish(),
    skipTLSVerify: z
      .unknown()
      .refine(
        // Backstage also reads text as a boolean, since that is what an environment variable gives.
        value => /^(false|no?|off|0|)$/i.test(String(value ?? '').trim()),
        "Periscope always verifies TLS. Replace this key with the cluster's CA certificate, in caData or caFile",
      )
      .optional(),
  })
  .transform(
    reporting(({ url, caData, caFile }) => {
      // As in the official plugin, the file wins.
      const ca = caFile ? readCredentialText(caFile) : caData;
      return {
        server: url,
        ca: caFile || caData ? parseCaCertificate(ca ?? '') : undefined,
        caFile: caFile || undefined,
      };
    }),
  );

/** Throws, with the key, for a cluster that cannot be reached over verified TLS. */
export function addressOf(
  cluster: LocatedCluster,
): Omit<Endpoint, 'credential'> {
  return parseInput(address, cluster, cluster.path);
}
