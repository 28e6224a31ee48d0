import { LOOPBACK } from '../process/freePort';

export const METRICS_API_SERVICE = 'v1beta1.metrics.k8s.io';

const SERVICE = { name: 'metrics-server', namespace: 'kube-system' };

/** What makes a metrics-server on this machine the cluster's metrics API, with the reader role of a usual install. */
export function metricsApiObjects(port: number): object[] {
  return [
    {
      apiVersion: 'rbac.authorization.k8s.io/v1',
      kind: 'ClusterRole',
      metadata: {
        name: 'system:aggregated-metrics-reader',
        labels: Object.fromEntries(
          ['view', 'edit', 'admin'].map(role => [
            `rbac.authorization.k8s.io/aggregate-to-${role}`,
            'true',
          ]),
        ),
      },
      rules: [
        {
          apiGroups: ['metrics.k8s.io'],
          resources: ['pods', 'nodes'],
          verbs: ['get', 'list', 'watch'],
        },
      ],
    },
    {
      apiVersion: 'v1',
      kind: 'Service',
      metadata: SERVICE,
      // Endpoints reject loopback addresses.
      spec: { type: 'ExternalName', externalName: LOOPBACK },
    },
    {
      apiVersion: 'apiregistration.k8s.io/v1',
      kind: 'APIService',
      metadata: { name: METRICS_API_SERVICE },
      spec: {
        group: 'metrics.k8s.io',
        version: 'v1beta1',
        groupPriorityMinimum: 100,
        versionPriority: 100,
        service: { ...SERVICE, port },
        // The API server would look for the Service's name in the certificate.
        insecureSkipTLSVerify: true,
      },
    },
  ];
}
