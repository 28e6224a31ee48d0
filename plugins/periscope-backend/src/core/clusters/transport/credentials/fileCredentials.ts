import type {
  ClusterCredential,
  CredentialProvider,
  CredentialSource,
  CredentialTarget,
} from '@periscope/plugin-periscope-node';
import {
  parseToken,
  readCredentialText,
} from '../../../config/credentialFiles';
import { readKubeconfig } from '../../../config/readKubeconfig';
import { KubeconfigSource, TokenSource } from '../../../config/Settings';
import { lifeUntil, Renewed } from './Renewed';
import { runExecPlugin } from './runExecPlugin';

/** Any of these files may be replaced at any time. */
export const FILE_LIFE_MS = 5000;
/** The lifetime of a plugin's credential that has no expiry, or a distant one. A rejected credential is renewed sooner. */
const PLUGIN_LIFE_MS = 30 * 60_000;

/** Also serves `in-cluster`, which is a token file at a well-known path. */
export const tokenCredentials: CredentialSource<TokenSource> = {
  id: 'token',
  createProvider: (_, { token, tokenFile }) => ({
    getCredential: async () => ({
      token: tokenFile ? parseToken(readCredentialText(tokenFile)) : token,
      refreshAfterMs: FILE_LIFE_MS,
    }),
  }),
};

export const kubeconfigCredentials: CredentialSource<KubeconfigSource> = {
  id: 'kubeconfig',
  createProvider: kubeconfigProvider,
};

function kubeconfigProvider(
  { server = '', caData }: CredentialTarget,
  { kubeconfigFile, context, givesEndpoint }: KubeconfigSource,
): CredentialProvider {
  let plugin: { key: string; output: Renewed<ClusterCredential> } | undefined;
  return {
    async getCredential() {
      const { user, cluster, execCluster } = readKubeconfig(
        kubeconfigFile,
        context,
      );
      const endpoint = givesEndpoint ? cluster() : undefined;
      if (endpoint && endpoint.server !== server) {
        throw new Error(
          `the server in ${kubeconfigFile} has changed to ${endpoint.server}. Restart the backend to use it`,
        );
      }
      const { exec, ...fixed } = user;
      const fromFile = { endpoint, refreshAfterMs: FILE_LIFE_MS };
      // As in kubectl, a token or a certificate in the file wins over a plugin.
      if (!exec || fixed.token || fixed.clientCertificate) {
        return { ...fixed, ...fromFile };
      }
      const told = endpoint
        ? { cluster: execCluster(), ca: endpoint.caData }
        : { cluster: { server }, ca: caData };
      const key = JSON.stringify([told, exec]);
      if (plugin?.key !== key) {
        const output = new Renewed(async () => {
          const value = await runExecPlugin(exec, told);
          return { value, lifeMs: lifeUntil(value.expiresAt, PLUGIN_LIFE_MS) };
        });
        plugin = { key, output };
      }
      return { ...(await plugin.output.get()), ...fromFile };
    },
    invalidate: () => plugin?.output.forget(),
  };
}
