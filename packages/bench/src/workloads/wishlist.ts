import { Demo, waitFor } from '@periscope/sandbox';

/** The demo's service that has nothing deployed, and is on `staging` alone. */
export const SERVICE = 'wishlist';
export const LABELS = { 'app.kubernetes.io/name': SERVICE };

export const POD_SPEC = {
  containers: [
    {
      name: 'idle',
      image: 'idle:1',
      resources: { requests: { cpu: '5m', memory: '16Mi' } },
    },
  ],
};

export function kubectl(demo: Demo, line: string): Promise<string> {
  return demo
    .admin('staging')
    .kubectl([...line.split(' '), '--namespace=shop']);
}

/** Resolves once that many pods are ready. */
export async function deploy(demo: Demo, replicas: number): Promise<void> {
  await demo.admin('staging').apply({
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name: SERVICE, namespace: 'shop', labels: LABELS },
    spec: {
      replicas,
      selector: { matchLabels: LABELS },
      template: { metadata: { labels: LABELS }, spec: POD_SPEC },
    },
  });
  await kubectl(
    demo,
    `wait deployment/${SERVICE} --for=jsonpath={.status.readyReplicas}=${replicas} --timeout=10m`,
  );
}

export async function untilMeasured(demo: Demo, pods: number): Promise<void> {
  await waitFor('metrics-server', async () => {
    const top = await kubectl(
      demo,
      `top pods --no-headers --selector=app.kubernetes.io/name=${SERVICE}`,
    );
    return top.trim().split('\n').length === pods;
  });
}
