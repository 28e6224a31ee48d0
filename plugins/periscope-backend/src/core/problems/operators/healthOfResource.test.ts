import type { JsonMap } from '@periscope/plugin-periscope-common';
import fc from 'fast-check';
import { healthOfResource, KIND_RULES } from './healthOfResource';
import { OPERATOR_KINDS } from './operatorKinds';

/** Builds conditions from `Type=Status:Reason@generation`, of which the last two are optional. */
function is(...conditions: string[]): JsonMap {
  return {
    conditions: conditions.map(text => {
      const [rest, generation] = text.split('@');
      const [type, status, reason] = rest.split(/[=:]/);
      return {
        type,
        status,
        reason,
        observedGeneration: generation ? Number(generation) : undefined,
      };
    }),
  };
}

function judge(type: string, status: JsonMap, spec: JsonMap = {}) {
  const [group, kind] = type.split('/');
  return healthOfResource({
    apiVersion: `${group}/v1`,
    kind,
    metadata: { name: 'web', generation: 2 },
    spec,
    status,
  });
}

const WIDGET = 'example.com/Widget';
const GATEWAY = 'gateway.networking.k8s.io/Gateway';
const ROUTE = 'gateway.networking.k8s.io/HTTPRoute';
const UP = is('Accepted=True', 'Programmed=True');
const PG_HEALTHY = { phase: 'Cluster in healthy state' };

/** A `?` after the state stands for `mayBeStarting`. */
const CASES: Record<
  string,
  Array<[state: string, status: JsonMap, spec?: JsonMap]>
> = {
  [WIDGET]: [
    ['unknown', {}],
    ['unknown', { phase: 'Zebra' }],
    ['unknown', is('Degraded=False', 'Failed=False:Failed')],
    ['unknown', { clusterStatus: 'Running', lastRunStatus: 'Failed' }],
    ['healthy', is('Ready=True', 'Stalled=False', 'NoErrors=True')],
    ['healthy', is('Ready=False:Failed', 'Ready=True')],
    ['healthy', { ...is('Ready=True'), error: 'An old error' }],
    ['healthy', { ...is('Ready=True'), observedGeneration: 0 }],
    ['healthy', { phase: 'Running' }],
    ['progressing', { ...is('Ready=False:Failed'), observedGeneration: 1 }],
    ['progressing', is('Ready=True@1')],
    ['progressing', is('Ready=False:Creating')],
    ['progressing', is('Ready=Unknown')],
    ['failing', is('Ready=False:ProvisioningFailed')],
    ['failing?', is('Ready=False')],
    ['failing', is('Ready=False:Creating', 'Synced=False:ReconcileError')],
    ['failing', is('Stalled=True')],
    ['failing', is('ResourcesApplied=False:ApplyFailed')],
    [
      'failing',
      { ancestors: [is('Accepted=True'), is('Accepted=False:Invalid')] },
    ],
    ['failing', { state: 'CREATE_FAILED' }],
    ['failing', { phase: 'Ready', health: 'red' }],
    ['failing', { clusterStatus: 'UpdateFailed' }],
    ['failing?', { phase: 'NotReady' }],
    ['failing?', { ready: false }],
    ['degraded', is('Ready=True', 'Synced=False:ReconcileError')],
    ['degraded', is('Available=True', 'Degraded=True')],
    ['idle', is('Ready=False:Failed'), { suspend: true }],
    ['idle', { phase: 'Completed' }],
  ],
  'example.com/Canary': [['unknown', { phase: 'Initialized' }]],
  'argoproj.io/Rollout': [
    ['healthy', { phase: 'Healthy', observedGeneration: '2' }],
    ['progressing', { phase: 'Healthy', observedGeneration: '1' }],
    ['idle', { phase: 'Paused' }],
    ['degraded', { phase: 'Degraded', abort: true, ...is('Available=True') }],
    ['failing', is('Progressing=False:ProgressDeadlineExceeded')],
    ['failing', is('InvalidSpec=True')],
  ],
  'argoproj.io/AnalysisRun': [
    ['progressing', { phase: 'Running' }],
    ['idle', { phase: 'Successful' }],
    ['degraded', { phase: 'Inconclusive' }],
    ['failing', { phase: 'Error' }],
  ],
  'kustomize.toolkit.fluxcd.io/Kustomization': [
    [
      'failing',
      {
        observedGeneration: -1,
        ...is('Ready=False:BuildFailed@2', 'Reconciling=True@2'),
      },
    ],
    ['failing?', is('Ready=False:DependencyNotReady')],
  ],
  'helm.toolkit.fluxcd.io/HelmRelease': [
    [
      'failing',
      is('Ready=False:RollbackSucceeded', 'Stalled=True:RetriesExceeded'),
    ],
  ],
  'source.toolkit.fluxcd.io/HelmRepository': [['idle', {}, { type: 'oci' }]],
  'cert-manager.io/Certificate': [
    ['healthy', is('Ready=True', 'Issuing=True:Renewing')],
    ['failing?', is('Ready=False:DoesNotExist', 'Issuing=True')],
    ['failing', is('Ready=False:DoesNotExist', 'Issuing=False:Failed')],
    ['failing', is('Ready=False:Expired', 'Issuing=True')],
    ['degraded', is('Ready=True', 'Issuing=False:Failed')],
  ],
  'cert-manager.io/CertificateRequest': [
    ['progressing', is('Ready=False:Pending')],
    ['failing', is('Denied=True')],
  ],
  'external-secrets.io/ExternalSecret': [
    ['failing', is('Ready=False:SecretSyncedError')],
  ],
  'bitnami.com/SealedSecret': [
    ['healthy', is('Synced=True')],
    ['failing', is('Synced=False')],
  ],
  [GATEWAY]: [
    ['healthy', { ...UP, listeners: [is('Conflicted=False')] }],
    ['progressing', is('Accepted=True')],
    ['degraded', { ...UP, listeners: [UP, is('Conflicted=True')] }],
    [
      'failing',
      { ...UP, listeners: [is('ResolvedRefs=False:InvalidCertificateRef')] },
    ],
  ],
  [ROUTE]: [
    ['healthy', { parents: [is('Accepted=False@1'), is('Accepted=True@2')] }],
    ['progressing', { parents: [is('Accepted=True@1')] }],
    [
      'failing',
      { parents: [is('Accepted=True', 'ResolvedRefs=False:BackendNotFound')] },
    ],
    [
      'degraded',
      { parents: [is('Accepted=True'), is('Accepted=False:NoMatchingParent')] },
    ],
    ['failing?', {}, { parentRefs: [{ name: 'edge' }] }],
  ],
  'keda.sh/ScaledObject': [
    [
      'healthy',
      is('Ready=True', 'Active=False', 'Fallback=False', 'Paused=Unknown'),
    ],
    ['degraded', is('Ready=True', 'Fallback=True')],
    ['idle', is('Ready=False', 'Paused=True')],
    ['failing', is('Ready=False:ScaledObjectCheckFailed')],
  ],
  'serving.knative.dev/Revision': [
    ['healthy', is('Ready=True', 'Active=False:NoTraffic')],
  ],
  'serving.knative.dev/Service': [
    ['progressing', is('Ready=Unknown:RevisionMissing')],
    ['failing', is('Ready=False:RevisionMissing')],
    [
      'degraded',
      is('Ready=False', 'ConfigurationsReady=False', 'RoutesReady=True'),
    ],
  ],
  'flagger.app/Canary': [
    ['healthy', { phase: 'Initialized' }],
    ['idle', { phase: 'WaitingPromotion' }],
    ['degraded', { phase: 'Failed' }],
  ],
  'postgresql.cnpg.io/Cluster': [
    [
      'healthy',
      { ...PG_HEALTHY, ...is('LastBackupSucceeded=False:BackupStarted') },
    ],
    ['degraded', { ...PG_HEALTHY, ...is('ContinuousArchiving=False') }],
    ['progressing', { phase: 'Setting up primary', ...is('Ready=False') }],
    ['failing', { phase: 'Unable to create required cluster objects' }],
  ],
  'postgresql.cnpg.io/Backup': [
    ['progressing', { phase: 'running' }],
    ['failing', { phase: 'walArchivingFailing' }],
  ],
  'kafka.strimzi.io/Kafka': [
    ['healthy', is('Warning=True:DeprecatedFields', 'Ready=True')],
    ['progressing', is('NotReady=True:Creating')],
    ['failing', is('NotReady=True:TimeoutException')],
    ['idle', is('ReconciliationPaused=True')],
  ],
  'kafka.strimzi.io/KafkaConnector': [
    [
      'degraded',
      {
        ...is('Ready=True'),
        connectorStatus: { tasks: [{ state: 'RUNNING' }, { state: 'FAILED' }] },
      },
    ],
  ],
  'rabbitmq.com/RabbitmqCluster': [
    [
      'healthy',
      is('ClusterAvailable=True', 'AllReplicasReady=True', 'NoWarnings=False'),
    ],
    ['degraded?', is('ClusterAvailable=True', 'AllReplicasReady=False')],
    [
      'failing',
      { observedGeneration: 1, ...is('ReconcileSuccess=False:Error') },
    ],
  ],
  'route.openshift.io/Route': [
    ['healthy', { ingress: [is('Admitted=True')] }],
    ['failing', { ingress: [is('Admitted=False:HostAlreadyClaimed')] }],
  ],
  'apps.openshift.io/DeploymentConfig': [
    [
      'healthy',
      is(
        'Available=True',
        'Progressing=True:NewReplicationControllerAvailable',
      ),
    ],
    ['idle', is('Available=False'), { replicas: 0 }],
    ['failing', is('Available=False', 'Progressing=False')],
  ],
};

describe('healthOfResource', () => {
  describe.each(Object.entries(CASES))('%s', (type, cases) => {
    it.each(cases.map(([state, status, spec]) => ({ state, status, spec })))(
      'is $state in case $#',
      ({ state, status, spec }) => {
        const health = judge(type, status, spec);
        expect(health.state + (health.mayBeStarting ? '?' : '')).toBe(state);
        expect(Boolean(health.phrase)).toBe(/failing|degraded/.test(state));
      },
    );
  });

  it("gives the operator's words, the time and advice", () => {
    const evidence = {
      reason: 'NoMatchingParent',
      message: 'No such listener',
    };
    const since = '2026-01-02T03:04:05Z';
    const conditions = [
      {
        type: 'Accepted',
        status: 'False',
        lastTransitionTime: since,
        ...evidence,
      },
    ];
    expect(
      judge(ROUTE, { parents: [{ parentRef: { name: 'edge' }, conditions }] }),
    ).toEqual({
      state: 'failing',
      phrase: 'was not accepted by its parent edge',
      advice: 'Check the sectionName and the port in spec.parentRefs.',
      since,
      ...evidence,
    });
  });

  it('cuts a long message and drops a time that is not valid', () => {
    const health = judge(WIDGET, {
      conditions: [
        {
          type: 'Ready',
          status: 'False',
          message: 'x'.repeat(9000),
          lastTransitionTime: 'yesterday',
        },
      ],
    });
    expect(health.message).toHaveLength(2000);
    expect(health.since).toBeUndefined();
  });

  it('has a rule for each kind that is listed without configuration', () => {
    const known = KIND_RULES.flatMap(({ apiGroup, kinds }) =>
      kinds.map(kind => ({ apiGroup, kind })),
    );
    expect(known).toEqual(expect.arrayContaining(OPERATOR_KINDS));
  });

  it('judges a status with any JSON in any place', () => {
    const junk = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.bigInt(),
      fc.constantFrom('constructor', '__proto__'),
    );
    // Random keys would never reach the rules, so the junk replaces parts of real statuses.
    const damaged = (value: unknown): fc.Arbitrary<unknown> => {
      let kept: fc.Arbitrary<unknown> = fc.constant(value);
      if (Array.isArray(value)) kept = fc.tuple(...value.map(damaged));
      else if (value && typeof value === 'object') {
        kept = fc.record(
          Object.fromEntries(
            Object.entries(value).map(([key, item]) => [key, damaged(item)]),
          ),
        );
      }
      return fc.oneof(
        { arbitrary: kept, weight: 6 },
        { arbitrary: junk, weight: 1 },
      );
    };
    const objects = Object.entries(CASES).flatMap(([type, cases]) => {
      const [group, kind] = type.split('/');
      return cases.map(([, status, spec]) =>
        fc.record({
          apiVersion: fc.constant(`${group}/v1`),
          kind: fc.constant(kind),
          metadata: damaged({ generation: 2, annotations: {} }),
          spec: damaged(spec),
          status: damaged(status),
        }),
      );
    });
    fc.assert(
      fc.property(fc.oneof(...objects), object => {
        const { state, phrase } = healthOfResource(object as JsonMap);
        expect(Boolean(phrase)).toBe(
          state === 'failing' || state === 'degraded',
        );
      }),
      { numRuns: 3000 },
    );
  });
});
