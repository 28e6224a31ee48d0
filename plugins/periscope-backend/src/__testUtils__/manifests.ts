export const CHECKOUT_LABELS = { 'backstage.io/kubernetes-id': 'checkout' };

type Labels = Record<string, string>;

export function configMap(name: string, labels: Labels = {}): object {
  const metadata = { name, namespace: 'shop', labels };
  return { apiVersion: 'v1', kind: 'ConfigMap', metadata, data: { a: '1' } };
}

export function pod(name: string, spec: object, labels: Labels = {}): object {
  const metadata = { name, namespace: 'shop', labels };
  return { apiVersion: 'v1', kind: 'Pod', metadata, spec };
}

export function containers(...images: string[]): object[] {
  return images.map(image => ({ name: image, image }));
}

/** A Deployment, StatefulSet or DaemonSet of idle pods. */
export function workload(
  kind: string,
  name: string,
  labels: Labels = CHECKOUT_LABELS,
  namespace: string = 'shop',
): object {
  const podLabels = { ...labels, workload: name };
  return {
    apiVersion: 'apps/v1',
    kind,
    metadata: { name, namespace, labels },
    spec: {
      selector: { matchLabels: podLabels },
      template: {
        metadata: { labels: podLabels },
        spec: { containers: containers('idle') },
      },
    },
  };
}
