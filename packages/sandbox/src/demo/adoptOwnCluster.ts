import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { cacheDirs } from '../binaries/binaryCache';
import { ClusterAdmin } from '../cluster/ClusterAdmin';
import {
  installPeriscopeRbac,
  RBAC_RELEASE,
  SANDBOX_RELEASE_LABEL,
} from '../cluster/installPeriscopeRbac';
import { findProgram } from '../process/findProgram';
import { say, step } from '../progress';
import { StartedCluster } from './DemoCluster';
import { CHECKOUT_RELEASE, installCheckout } from './installCheckout';

const RELEASES = [RBAC_RELEASE, CHECKOUT_RELEASE];

interface KubeconfigCluster {
  server: string;
  'certificate-authority-data'?: string;
}

/** Puts the demo on a cluster of the user's own, once they have agreed. It appears as `staging`. */
export async function adoptOwnCluster(options: {
  kubeconfig: string;
  stateDir: string;
  yes: boolean;
}): Promise<StartedCluster> {
  const admin = new ClusterAdmin(options.kubeconfig, {
    kubectl: requireTool('kubectl'),
    helm: requireTool('helm'),
  });
  const { server, 'certificate-authority-data': caData } =
    await currentCluster(admin);
  await checkNoForeignReleases(admin);

  process.stderr.write(`
The demo will install two Helm releases on ${server}:
  ${RBAC_RELEASE.name}, in namespace ${RBAC_RELEASE.namespace}: a ServiceAccount that may impersonate users, and
    cluster-wide bindings for the five tiers, up to cluster-admin
  ${CHECKOUT_RELEASE.name}, in namespace ${CHECKOUT_RELEASE.namespace}: a small example service
While the demo runs, anyone on this machine can sign in as its admin. Use a throwaway cluster.
`);
  if (!options.yes && !(await confirm('Install them? [y/N] '))) {
    throw new Error('Nothing was installed. Answer y, or pass --yes.');
  }

  const tokenFile = join(options.stateDir, 'own-cluster-token');
  await step(`Installing the demo on ${server}`, async () => {
    await installPeriscopeRbac(admin, tokenFile);
    await installCheckout(admin, { realImages: true });
  });
  return {
    name: 'staging',
    title: 'Your cluster',
    server,
    ca: caData && atob(caData),
    tokenFile,
    admin,
    async stop() {
      await rm(tokenFile, { force: true });
      const commands = RELEASES.map(
        ({ name, namespace }) =>
          `\n    helm --kubeconfig "${options.kubeconfig}" uninstall ${name} --namespace ${namespace}`,
      );
      say(`To remove the demo from your cluster:${commands.join('')}`);
    },
  };
}

function requireTool(name: string): string {
  const path = findProgram([name], [cacheDirs().tools]);
  if (!path) {
    throw new Error(`--kubeconfig needs ${name} on PATH. Install it first.`);
  }
  return path;
}

async function currentCluster(admin: ClusterAdmin): Promise<KubeconfigCluster> {
  const cluster: KubeconfigCluster = JSON.parse(
    await admin.kubectl([
      'config',
      'view',
      '--minify',
      '--flatten',
      '--output=jsonpath={.clusters[0].cluster}',
    ]),
  );
  const unsupported = [
    'insecure-skip-tls-verify',
    'tls-server-name',
    'proxy-url',
  ].find(key => key in cluster);
  if (unsupported || !cluster.server.startsWith('https://')) {
    throw new Error(
      `The kubeconfig's cluster uses ${unsupported ?? 'plain HTTP'}. ` +
        'The demo needs a direct HTTPS connection with a certificate that it can verify.',
    );
  }
  return cluster;
}

async function checkNoForeignReleases(admin: ClusterAdmin): Promise<void> {
  for (const { name, namespace } of RELEASES) {
    const others = await admin.kubectl([
      'get',
      'secrets',
      `--namespace=${namespace}`,
      `--selector=owner=helm,name=${name},${SANDBOX_RELEASE_LABEL.replace('=', '!=')}`,
      '--output=name',
    ]);
    if (others) {
      throw new Error(
        `The cluster already has a Helm release ${name} in ${namespace}, which the demo did not install ` +
          'and will not replace. Use another cluster.',
      );
    }
  }
}

/** The end of input counts as no. */
async function confirm(question: string): Promise<boolean> {
  process.stderr.write(question);
  for await (const answer of createInterface({ input: process.stdin })) {
    return /^y(es)?$/i.test(answer.trim());
  }
  return false;
}
