import {
  LoggerService,
  RootConfigService,
} from '@backstage/backend-plugin-api';
import {
  ANNOTATION_KUBERNETES_AUTH_PROVIDER,
  ANNOTATION_KUBERNETES_AWS_ASSUME_ROLE,
} from '@backstage/plugin-kubernetes-common';
import { z } from 'zod';
import { ACCOUNT_PLACEHOLDER } from './catalogCredentialSettings';
import { SERVICE_ACCOUNT_DIR } from './clusterSettings';
import { parseToken, readCredentialText } from './credentialFiles';
import { locatedClusters } from './kubernetesPlugin/locatedClusters';
import { IMPORTS_KEY } from './kubernetesPlugin/selectClusters';
import { readKubeconfig } from './readKubeconfig';
import { CatalogCredential, CredentialSettings, Settings } from './Settings';

const MIN_KEY_LENGTH = 32;

/** Settings that work, and that a platform team may not have meant. */
export function warnAboutSettings(
  settings: Settings,
  config: RootConfigService,
  logger: LoggerService,
): void {
  const entries = [
    ...settings.clusters.map(({ name, endpoint, authorization }) => ({
      where: `the cluster ${name}`,
      source: endpoint.credential,
      authorization,
    })),
    ...settings.credentials.map((entry, i) => ({
      ...entry,
      where: `periscope.catalog.credentials[${i}]`,
    })),
  ];

  const shared = entries.filter(
    ({ authorization }) => authorization.mode === 'shared',
  );
  if (
    shared.length > 0 ||
    (entries.length === 0 && settings.authorization.mode === 'shared')
  ) {
    const isOpen = shared.some(
      ({ authorization }) => authorization.allowedGroups.length === 0,
    );
    const who =
      isOpen || shared.length === 0
        ? 'every user who can sign in'
        : 'every member of allowedGroups';
    logger.warn(
      `Periscope is in shared mode for ${shared.map(({ where }) => where).join(', ') || 'clusters that are added'}. ` +
        `The cluster cannot tell users apart: ${who} has the permissions of Periscope's own credential, and tiers do not ` +
        'apply. Set periscope.authorization.mode to tier or raw.',
    );
  }

  if (settings.audit.key && settings.audit.key.length < MIN_KEY_LENGTH) {
    logger.warn(
      `periscope.audit.key is shorter than ${MIN_KEY_LENGTH} characters, so whoever has the database could guess it. ` +
        'Make one with "openssl rand -hex 32", and move this one to previousKeys.',
    );
  }

  const imports = config.getOptional<unknown[]>(IMPORTS_KEY) ?? [];
  if (imports.length > 0 && locatedClusters(config).length === 0) {
    logger.warn(
      `${IMPORTS_KEY} takes no cluster: kubernetes.clusterLocatorMethods has none of type config. ` +
        'For clusters in the catalog, use periscope.catalog.credentials.',
    );
  }

  const theirs = officialCredentials(config);
  const exposed = entries.filter(({ source }) =>
    identitiesOf(source).some(identity => theirs.has(identity)),
  );
  if (exposed.length > 0) {
    logger.warn(
      `The official Kubernetes plugin (kubernetes.clusterLocatorMethods) appears to have the same credential as ${exposed.map(({ where }) => where).join(', ')}. ` +
        "Its proxy forwards callers' Impersonate-* headers and keeps no Periscope record, so any user could take any " +
        'tier through it. Give that plugin a credential of its own, which may not impersonate.',
    );
  }
}

/** One odd value must not hide the other clusters' credentials. */
const text = z.string().optional().catch(undefined);

const officialLocators = z
  .array(
    z.object({
      type: z.string(),
      authProvider: z.string().optional(),
      clusters: z
        .array(
          z.object({
            authProvider: text,
            serviceAccountToken: text,
            assumeRole: text,
            authMetadata: z.record(z.string(), text).catch({}),
          }),
        )
        .default([]),
    }),
  )
  .catch([]);

/** The official Kubernetes plugin's credentials, in the form that `identitiesOf` returns. */
function officialCredentials(config: RootConfigService): Set<string> {
  const locators = officialLocators.parse(
    config.getOptional('kubernetes.clusterLocatorMethods'),
  );
  return new Set(
    locators.flatMap(({ type, authProvider: ofLocator, clusters }) => [
      // With the catalog locator, an entity chooses the role that is assumed.
      ...(type === 'catalog' ? ['aws:any'] : []),
      ...(ofLocator ? [ofLocator] : []),
      ...clusters.flatMap(({ authMetadata, ...cluster }) => {
        // As in that plugin, authMetadata wins over the keys beside it.
        const authProvider =
          authMetadata[ANNOTATION_KUBERNETES_AUTH_PROVIDER] ??
          cluster.authProvider;
        if (authProvider === 'aws') {
          return [
            `aws:${authMetadata[ANNOTATION_KUBERNETES_AWS_ASSUME_ROLE] ?? cluster.assumeRole ?? ''}`,
          ];
        }
        const token =
          authMetadata.serviceAccountToken ?? cluster.serviceAccountToken;
        if (authProvider === 'serviceAccount') {
          return token
            ? [identityOfToken(token)]
            : ['pod', ...identitiesInFile(`${SERVICE_ACCOUNT_DIR}/token`)];
        }
        return [authProvider ?? ''];
      }),
    ]),
  );
}

function identitiesOf(
  source: CatalogCredential['source'] | CredentialSettings,
): string[] {
  switch (source.backend) {
    case 'agent':
    case 'module':
      return [];
    case 'eks': {
      const { assumeRole = '' } = source;
      const roles =
        'accounts' in source
          ? source.accounts.map(account =>
              assumeRole.replaceAll(ACCOUNT_PLACEHOLDER, account),
            )
          : [assumeRole];
      return ['aws:any', ...roles.map(role => `aws:${role}`)];
    }
    case 'kubeconfig': {
      const { token, exec } = readKubeconfig(
        source.kubeconfigFile,
        source.context,
      ).user;
      // These plugins take the machine's own cloud identity, as the official providers of those names do.
      const providers = {
        'gke-gcloud-auth-plugin': 'googleServiceAccount',
        kubelogin: 'azure',
        aws: 'aws:',
      };
      const provider = Object.entries(providers).find(
        ([command]) => exec?.command.split('/').at(-1) === command,
      );
      return [
        ...(token ? [identityOfToken(token)] : []),
        ...(provider ? [provider[1]] : []),
      ];
    }
    default:
      return [
        ...(source.backend === 'in-cluster' ? ['pod'] : []),
        ...(source.tokenFile
          ? identitiesInFile(source.tokenFile)
          : [identityOfToken(source.token ?? '')]),
      ];
  }
}

function identitiesInFile(path: string): string[] {
  try {
    return [identityOfToken(parseToken(readCredentialText(path)))];
  } catch {
    return [];
  }
}

/** Two tokens of one ServiceAccount are one credential. */
function identityOfToken(token: string): string {
  try {
    const { sub } = JSON.parse(
      Buffer.from(token.split('.')[1], 'base64url').toString(),
    );
    return `subject:${sub ?? token}`;
  } catch {
    return `token:${token.trim()}`;
  }
}
