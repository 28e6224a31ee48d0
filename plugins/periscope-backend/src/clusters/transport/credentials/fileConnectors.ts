import {
  parseAuthority,
  parseToken,
  readCredentialText,
} from '../../../settings/credentialFiles';
import { readKubeconfig } from '../../../settings/readKubeconfig';
import {
  Endpoint,
  KubeconfigSource,
  TokenSource,
} from '../../../settings/Settings';
import { Connection, Connector } from './Connector';
import { lifeUntil, Renewed } from './Renewed';
import { runExecPlugin } from './runExecPlugin';

/** Any of these files may be replaced at any time. */
const FILE_LIFE_MS = 5000;
/** For a plugin that names no expiry, or a far one. A refusal renews it sooner. */
const PLUGIN_LIFE_MS = 30 * 60_000;

type Located = Endpoint & { server: string };

export function tokenConnector(
  { server, ca, caFile }: Located,
  { token = '', tokenFile }: TokenSource,
): Connector {
  const files = new Renewed<Connection>(async () => ({
    lifeMs: FILE_LIFE_MS,
    value: {
      server,
      ca: caFile ? parseAuthority(readCredentialText(caFile)) : ca,
      token: tokenFile ? parseToken(readCredentialText(tokenFile)) : token,
    },
  }));
  return { connect: () => files.get(), forget: () => files.forget() };
}

export function kubeconfigConnector(
  endpoint: Located,
  { kubeconfigFile, context }: KubeconfigSource,
): Connector {
  let plugin: { key: string; output: Renewed<Connection> } | undefined;

  const files = new Renewed(async () => {
    const {
      user: { exec, ...fixed },
      cluster,
    } = readKubeconfig(kubeconfigFile, context);
    const address = endpoint.isFromKubeconfig
      ? cluster()
      : { server: endpoint.server, ca: endpoint.ca };
    if (address.server !== endpoint.server) {
      throw new Error(
        `the server in ${kubeconfigFile} has changed to ${address.server}. Restart the backend to use it`,
      );
    }
    // As in kubectl, a token or a certificate in the file wins over a plugin.
    const isFixed = fixed.token || fixed.cert;
    return {
      lifeMs: FILE_LIFE_MS,
      value: {
        connection: { ...address, ...fixed },
        exec: isFixed ? undefined : exec,
      },
    };
  });

  return {
    async connect() {
      const { connection, exec } = await files.get();
      if (!exec) {
        return connection;
      }
      const key = JSON.stringify([connection, exec]);
      if (plugin?.key !== key) {
        const output = new Renewed(async () => {
          const { credential, expiry } = await runExecPlugin(exec, connection);
          return {
            value: { ...connection, ...credential },
            lifeMs: lifeUntil(expiry, PLUGIN_LIFE_MS),
          };
        });
        plugin = { key, output };
      }
      return plugin.output.get();
    },
    forget() {
      files.forget();
      plugin?.output.forget();
    },
  };
}
