import {
  LoggerService,
  RootConfigService,
} from '@backstage/backend-plugin-api';
import { toError } from '@periscope/plugin-periscope-common';
import type {
  ClusterCredential,
  CredentialProvider,
  CredentialSource,
  CredentialTarget,
} from '@periscope/plugin-periscope-node';
import {
  parseCaCertificate,
  readCredentialText,
} from '../../../config/credentialFiles';
import { AgentSource, CredentialSettings } from '../../../config/Settings';
import { withDeadline } from '../../../util/withDeadline';
import { Cluster } from '../../Cluster';
import { TransportError } from '../TransportError';
import { checkCredential } from './checkCredential';
import { Connection, Connector } from './Connector';
import { eksCredentials } from './eksCredentials';
import {
  FILE_LIFE_MS,
  kubeconfigCredentials,
  tokenCredentials,
} from './fileCredentials';
import { lifeUntil, Renewed } from './Renewed';

/** Longer than the deadlines within our own sources, whose errors say more. */
const SOURCE_DEADLINE_MS = 35_000;
const DEFAULT_LIFE_MS = 5 * 60_000;
const MAX_LIFE_MS = 60 * 60_000;
const MAX_LOGGED_LENGTH = 2000;

type DirectCredential = Exclude<CredentialSettings, AgentSource>;

export interface ConnectorServices {
  config: RootConfigService;
  credentialSources: CredentialSource[];
  logger: LoggerService;
}

const WHAT_FAILED = {
  token: "Periscope's token file for it cannot be read",
  'in-cluster': "Periscope's ServiceAccount token cannot be read",
  kubeconfig: "Periscope's kubeconfig for it gives no credential",
  eks: 'AWS gives Periscope no credential or address for it',
  module: 'its credential source gives Periscope no credential',
};

/** Every credential source, ours or a module's, is cached, bounded and validated here. */
export function connectorFor(
  { name, entityRef, endpoint }: Cluster,
  settings: DirectCredential,
  services: ConnectorServices,
): Connector {
  const { server, caFile } = endpoint;
  const target = { name, server, caData: endpoint.ca, entityRef };
  let provider: CredentialProvider | undefined;
  const credential = new Renewed(async () => {
    provider ??= createProvider({ ...target }, settings, services);
    const value = await getCredential(provider);
    const { expiresAt, refreshAfterMs = DEFAULT_LIFE_MS } = value;
    const lifeMs = lifeUntil(expiresAt, Math.min(refreshAfterMs, MAX_LIFE_MS));
    return { value, lifeMs };
  });
  const ca = new Renewed(async () => ({
    value: caFile
      ? parseCaCertificate(readCredentialText(caFile))
      : endpoint.ca,
    lifeMs: FILE_LIFE_MS,
  }));

  const connect = async (): Promise<Connection> => {
    const given = await credential.get();
    const where = given.endpoint ?? { server, caData: await ca.get() };
    if (!where.server || (server && where.server !== server)) {
      throw new Error(
        server
          ? `the credential is for ${where.server}, but the cluster is registered at ${server}`
          : 'the cluster has no server, so its credential must have an endpoint',
      );
    }
    return {
      server: where.server,
      ca: where.caData,
      serverName: given.endpoint?.tlsServerName,
      needsRootCa: endpoint.needsRootCa && !given.endpoint,
      proxyUrl: given.endpoint?.proxyUrl,
      token: given.token,
      cert: given.clientCertificate,
      key: given.clientKey,
    };
  };

  let logged: { message: string; at: number } | undefined;
  /** A failure's cause may name files and accounts, so it goes to the log and not to the caller. */
  const log = (error: unknown): void => {
    const message = toError(error).message.slice(0, MAX_LOGGED_LENGTH);
    if (logged?.message !== message || Date.now() - logged.at > FILE_LIFE_MS) {
      logged = { message, at: Date.now() };
      services.logger.error(`Cannot get a credential for ${name}: ${message}`);
    }
  };
  return {
    connect: () =>
      connect().catch(error => {
        log(error);
        throw new TransportError(
          'credential',
          WHAT_FAILED[settings.backend],
          'The backend log has the cause',
          false,
        );
      }),
    forget() {
      credential.forget();
      // A module's hook may throw, or return a promise that rejects.
      (async () => provider?.invalidate?.())().catch(log);
    },
  };
}

function createProvider(
  target: CredentialTarget,
  settings: DirectCredential,
  { config, credentialSources }: ConnectorServices,
): CredentialProvider {
  switch (settings.backend) {
    case 'eks':
      return eksCredentials(config).createProvider(target, settings);
    case 'kubeconfig':
      return kubeconfigCredentials.createProvider(target, settings);
    case 'module': {
      const { credentialSource, options } = settings;
      const source = credentialSources.find(c => c.id === credentialSource);
      if (!source) {
        throw new Error(`there is no credential source "${credentialSource}"`);
      }
      return source.createProvider(target, structuredClone(options));
    }
    default:
      return tokenCredentials.createProvider(target, settings);
  }
}

async function getCredential(
  provider: CredentialProvider,
): Promise<ClusterCredential> {
  const over = new AbortController();
  try {
    return checkCredential(
      await withDeadline(
        provider.getCredential({ signal: over.signal }),
        SOURCE_DEADLINE_MS,
      ),
    );
  } catch (error) {
    over.abort();
    throw error;
  }
}
