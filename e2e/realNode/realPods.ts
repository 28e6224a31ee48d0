import { IMAGES } from '@periscope/sandbox';
import { demo } from '../sharedDemo';

/** The one cluster, as the portal reaches it with a token and through the agent. */
export const ROUTES = ['real', 'real-agent'];

export const admin = demo.admin('real');

export const kubectl = (...args: string[]) =>
  admin.kubectl(['--namespace=shop', ...args]);

export const script = (text: string, name = 'main') => ({
  name,
  image: IMAGES.busybox,
  command: ['sh', '-c', text],
});

/** A pod of the service `checkout`. */
export const createPod = (name: string, ...containers: object[]) =>
  admin.apply({
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: {
      name,
      namespace: 'shop',
      labels: { 'backstage.io/kubernetes-id': 'checkout' },
    },
    spec: {
      containers,
      volumes: [{ name: 'logs', hostPath: { path: '/var/log/pods' } }],
      terminationGracePeriodSeconds: 0,
    },
  });

export async function startPod(name: string, ...containers: object[]) {
  await createPod(name, ...containers);
  await kubectl(
    'wait',
    '--for=condition=Ready',
    `pod/${name}`,
    '--timeout=90s',
  );
}

export const deletePods = () => kubectl('delete', 'pods', '--all', '--now');
