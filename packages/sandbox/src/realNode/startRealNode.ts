import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Binaries } from '../binaries/binaryCache';
import { SandboxCluster } from '../cluster/SandboxCluster';
import { capture } from '../process/capture';
import { ChildProgram } from '../process/ChildProgram';
import { waitFor } from '../waitFor';
import { ImageArchives } from './images/testImages';
import { API_SERVICE_ADDRESS, NODE_ADDRESS, NODE_NAME } from './network';
import {
  containerdSettings,
  kubeletSettings,
  POD_NETWORK,
} from './nodeSettings';

/** Starts a control plane, containerd and a kubelet in the prepared namespaces. They end with those namespaces. */
export async function startRealNode(options: {
  name: string;
  dir: string;
  binaries: Binaries & { kubelet: string };
  runtimeDir: string;
  images: ImageArchives;
}): Promise<SandboxCluster> {
  const { name, dir, binaries, runtimeDir, images } = options;
  const cluster = await SandboxCluster.start({
    name,
    dir,
    binaries,
    flags: { apiServer: { 'bind-address': '0.0.0.0' } },
    realNode: {
      addresses: [NODE_ADDRESS, API_SERVICE_ADDRESS],
      apiServerPort: 443,
    },
  });
  const write = async (file: string, text: string): Promise<string> => {
    await writeFile(join(dir, file), text);
    return join(dir, file);
  };
  const env = {
    PATH: `${runtimeDir}/usr/bin:${runtimeDir}/usr/sbin:/usr/bin:/usr/sbin:/bin:/sbin`,
  };
  const logOf = (program: string): string =>
    join(dir, 'logs', `${program}.log`);
  const ctr = (...args: string[]): Promise<string> =>
    capture('ctr', ['--namespace=k8s.io', ...args], { env });

  await mkdir(join(dir, 'cni'));
  await write('cni/pods.conflist', JSON.stringify(POD_NETWORK));
  const runtimeSettings = containerdSettings(runtimeDir, join(dir, 'cni'));
  const containerd = new ChildProgram(
    'containerd',
    [`--config=${await write('containerd.toml', runtimeSettings)}`],
    { env, logFile: logOf('containerd') },
  );
  await waitFor('containerd', () => ctr('version'), {
    signal: containerd.failure,
  });
  for (const [image, archive] of Object.entries(images)) {
    await ctr('images', 'import', `--index-name=${image}`, archive);
  }

  const settings = JSON.stringify(kubeletSettings(join(dir, 'pki')));
  const kubelet = new ChildProgram(
    binaries.kubelet,
    [
      `--config=${await write('kubelet.json', settings)}`,
      `--kubeconfig=${join(dir, 'pki/components.kubeconfig')}`,
      `--node-ip=${NODE_ADDRESS}`,
    ],
    { env, logFile: logOf('kubelet') },
  );
  await waitFor(
    'the real node to be ready',
    () =>
      cluster.admin.kubectl([
        'wait',
        `node/${NODE_NAME}`,
        '--for=condition=Ready',
        '--timeout=5s',
      ]),
    { signal: AbortSignal.any([containerd.failure, kubelet.failure]) },
  );
  return cluster;
}
