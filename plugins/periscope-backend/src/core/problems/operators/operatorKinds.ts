/**
 * The namespaced kinds that a team deploys beside a service, which are listed
 * without configuration. Each one that a cluster serves costs a request, so
 * kinds that record a past run, such as AnalysisRun and Backup, are left out.
 */
export const OPERATOR_KINDS: Array<{ apiGroup: string; kind: string }> =
  Object.entries({
    'apps.openshift.io': ['DeploymentConfig'],
    'argoproj.io': ['Rollout'],
    'bitnami.com': ['SealedSecret'],
    'cert-manager.io': ['Certificate', 'Issuer'],
    'external-secrets.io': ['ExternalSecret', 'SecretStore'],
    'flagger.app': ['Canary'],
    'gateway.networking.k8s.io': ['Gateway', 'HTTPRoute', 'GRPCRoute'],
    'helm.toolkit.fluxcd.io': ['HelmRelease'],
    'kafka.strimzi.io': [
      'Kafka',
      'KafkaTopic',
      'KafkaUser',
      'KafkaConnect',
      'KafkaConnector',
    ],
    'keda.sh': ['ScaledObject', 'ScaledJob'],
    'kustomize.toolkit.fluxcd.io': ['Kustomization'],
    'postgresql.cnpg.io': ['Cluster'],
    'rabbitmq.com': ['RabbitmqCluster'],
    'route.openshift.io': ['Route'],
    'serving.knative.dev': ['Service'],
  }).flatMap(([apiGroup, kinds]) => kinds.map(kind => ({ apiGroup, kind })));
