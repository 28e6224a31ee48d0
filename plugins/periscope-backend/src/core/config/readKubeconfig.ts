import {
  decodeManifest,
  readYaml,
  toError,
} from '@periscope/plugin-periscope-common';
import type { ClusterCredential } from '@periscope/plugin-periscope-node';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { parseInput } from '../util/parseInput';
import { clientNode } from './clientNode';
import {
  parseCaCertificate,
  parsePem,
  parseToken,
  readCredentialFile,
  readCredentialText,
} from './credentialFiles';
import { parseServerUrl, serverAddress } from './serverMatcher';

// @kubernetes/client-node turns the chosen entries into its User and Cluster. Three steps stay ours:
// - Reading YAML and files. Its loader has no size limit, quotes the file in errors, reads no UTF-16, and takes the
//   first of two entries with one name.
// - The checks below, on the entries as they are written. It drops as-groups and as-uid, which must be rejected.
// - tokenFile, which it looks for under another key than kubectl does.

const text = z
  .string()
  .nullish()
  .transform(value => value || undefined);

const execPlugin = z.object({
  apiVersion: z
    .string()
    .regex(
      /^client\.authentication\.k8s\.io\/v1(beta1)?$/,
      'expected client.authentication.k8s.io/v1 or v1beta1',
    ),
  command: z.string().min(1),
  args: z.array(z.string()).nullish(),
  env: z
    .array(
      z.object({
        name: z.string(),
        value: text.transform(value => value ?? ''),
      }),
    )
    .nullish(),
  provideClusterInfo: z.boolean().nullish(),
  installHint: z.string().nullish(),
  interactiveMode: z
    .string()
    .refine(
      mode => mode !== 'Always',
      'Periscope has no terminal for a plugin to ask on',
    )
    .nullish(),
});

export type ExecPlugin = z.infer<typeof execPlugin>;

const unsupported = (why: string): z.ZodType<unknown> =>
  z
    .unknown()
    .refine(
      value =>
        !value ||
        (typeof value === 'object' && Object.keys(value).length === 0),
      why,
    )
    .optional();
const impersonation = unsupported(
  'Periscope says who each call is for, so a kubeconfig may not impersonate. Remove this key',
);

const userEntry = z.object({
  as: impersonation,
  'as-uid': impersonation,
  'as-groups': impersonation,
  'as-user-extra': impersonation,
  'auth-provider': unsupported(
    'auth providers are not supported. Use an exec plugin',
  ),
  username: unsupported(
    'basic authentication is not supported. Use a token, a certificate or an exec plugin',
  ),
  token: text,
  tokenFile: text,
  'client-certificate': text,
  'client-certificate-data': text,
  'client-key': text,
  'client-key-data': text,
  exec: execPlugin.nullish(),
});

const clusterEntry = z.object({
  server: z.string().min(1, 'expected an https:// URL'),
  'insecure-skip-tls-verify': unsupported(
    "Periscope always verifies TLS. Give the cluster's certificate-authority instead",
  ),
  'proxy-url': text.refine(
    url => !url || (/^(https?|socks5h?):\/\//i.test(url) && URL.canParse(url)),
    'expected an http://, https:// or socks5:// URL, with any password percent-encoded',
  ),
  'disable-compression': z.unknown().optional(),
  extensions: z
    .array(
      z.object({
        name: z.unknown().optional(),
        extension: z.unknown().optional(),
      }),
    )
    .nullish()
    .catch(undefined),
  'tls-server-name': text,
  'certificate-authority': text,
  'certificate-authority-data': text,
});

/** Only the chosen context's entries are held to the rules above: the file may serve other tools too. */
const entries = z.array(z.looseObject({ name: z.coerce.string() })).nullish();
const kubeconfigFile = z.object({
  'current-context': text,
  contexts: entries,
  clusters: entries,
  users: entries,
});

export interface KubeconfigUser extends Pick<
  ClusterCredential,
  'token' | 'clientCertificate' | 'clientKey'
> {
  exec?: ExecPlugin;
}

export interface Kubeconfig {
  context: string;
  user: KubeconfigUser;
  /** A function, since a credential for catalog clusters takes only the user. */
  cluster(): NonNullable<ClusterCredential['endpoint']>;
  /** The same entry as it is written, which is how an exec plugin expects it. */
  execCluster(): z.infer<typeof clusterEntry>;
}

/** Reads one context, with the files that it names. An error names the key, and never quotes a value. */
export function readKubeconfig(path: string, wanted?: string): Kubeconfig {
  const [document] = readYaml(
    decodeManifest(readCredentialFile(path)),
  ).documents;
  if (!document || 'error' in document) {
    throw new Error(`${path}: ${document?.error.message ?? 'it is empty'}`);
  }
  const file = parseInput(kubeconfigFile, document.value, path);
  const entry = <T>(
    kind: 'context' | 'cluster' | 'user',
    name: string | undefined,
    schema: z.ZodType<T>,
  ): T => {
    const all = file[`${kind}s`] ?? [];
    const found = all.findLast(candidate => candidate.name === name);
    if (!found) {
      const names = all.map(other => other.name).join(', ') || 'none';
      throw new Error(
        `${path} has no ${name ? `${kind} "${name}"` : `current ${kind}`}. Its ${kind}s are: ${names}`,
      );
    }
    return parseInput(schema, found[kind], `${path}: ${kind} "${name}"`);
  };
  const beside = (relative: string): string => resolve(dirname(path), relative);
  const pem = (
    data: string | undefined,
    from: string | undefined,
  ): string | undefined =>
    data ? parsePem(data) : from && readCredentialText(beside(from));

  const context = wanted ?? file['current-context'];
  const names = entry(
    'context',
    context,
    z.object({ cluster: text, user: text }),
  );
  const { newClusters, newUsers } = clientNode('config_types');
  const checked = entry('user', names.user, userEntry);
  const [given] = newUsers([{ name: 'user', user: checked }]);
  // As in kubectl, the file wins: it is what gets rotated.
  const token = checked.tokenFile
    ? readCredentialText(beside(checked.tokenFile))
    : given.token;
  const { exec } = checked;
  const user: KubeconfigUser = {
    token: token && parseToken(token),
    clientCertificate: pem(given.certData, given.certFile),
    clientKey: pem(given.keyData, given.keyFile),
    exec: exec
      ? {
          ...exec,
          command: exec.command.includes('/')
            ? beside(exec.command)
            : exec.command,
        }
      : undefined,
  };
  if (
    Boolean(user.clientCertificate) !== Boolean(user.clientKey) ||
    !(user.token || user.clientCertificate || user.exec)
  ) {
    throw new Error(
      `${path}: user "${names.user}" needs a token, a client certificate with its key, or an exec plugin`,
    );
  }

  return {
    context: context ?? '',
    user,
    execCluster: () => entry('cluster', names.cluster, clusterEntry),
    cluster() {
      const [cluster] = newClusters([
        {
          name: 'cluster',
          cluster: entry('cluster', names.cluster, clusterEntry),
        },
      ]);
      try {
        const ca = pem(cluster.caData, cluster.caFile);
        return {
          server: serverAddress(parseServerUrl(cluster.server)),
          caData: ca && parseCaCertificate(ca),
          tlsServerName: cluster.tlsServerName,
          proxyUrl: cluster.proxyUrl,
        };
      } catch (error) {
        throw new Error(
          `${path}: cluster "${names.cluster}": ${toError(error).message}`,
        );
      }
    },
  };
}
