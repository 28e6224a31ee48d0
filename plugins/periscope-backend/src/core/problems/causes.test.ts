import { check, sceneOf } from './__testUtils__/gallery';

const DAY_MS = 86_400_000;

/** A recorded scene, changed into a state that takes too long to reach, or that needs a cloud. */
function changed(name: string, change: (parts) => void) {
  const scene = sceneOf(name);
  const all = kind => scene.objects.filter(one => one.kind === kind);
  const [pod] = all('Pod');
  change({
    scene,
    pod,
    first: kind => all(kind)[0],
    ago: (ms: number) => new Date(scene.now - ms).toISOString(),
    dropEvents: () =>
      (scene.objects = scene.objects.filter(({ kind }) => kind !== 'Event')),
    warn: (target, reason, message, lastTimestamp, container?) =>
      scene.objects.push({
        ...{
          apiVersion: 'v1',
          kind: 'Event',
          metadata: { name: `e${scene.objects.length}` },
          type: 'Warning',
          reason,
          message,
          lastTimestamp,
        },
        involvedObject: {
          uid: target.metadata.uid,
          fieldPath: container && `spec.containers{${container}}`,
        },
      }),
  });
  return check(scene);
}

describe('the cause that is named', () => {
  it('is the readiness probe, and not a restart of five days ago', () => {
    const { problems } = changed('readiness-503', ({ pod, ago }) => {
      const terminated = {
        exitCode: 1,
        startedAt: ago(5 * DAY_MS + 9000),
        finishedAt: ago(5 * DAY_MS),
      };
      Object.assign(pod.status.containerStatuses[0], {
        restartCount: 1,
        lastState: { terminated },
        state: { running: { startedAt: ago(5 * DAY_MS) } },
      });
    });
    expect(problems).toMatchObject([
      {
        code: 'ReadinessProbeFailed',
        summary: expect.stringContaining('answers 503'),
      },
    ]);
  });

  it.each([
    ['evicted', 'Evicted'],
    ['volume-secret', 'MissingSecret'],
    ['liveness-port', 'LivenessProbeFailed'],
    ['mistyped-command', 'StartError'],
    ['claim-class', 'MissingStorageClass'],
    ['too-much-cpu', 'Unschedulable'],
  ])('is still that of %s once its events have expired', (name, code) => {
    expect(
      changed(name, ({ dropEvents }) => dropEvents()).problems,
    ).toMatchObject([{ code }]);
  });

  it('comes from the newest event that has one, and not from the longest', () => {
    const { problems } = changed(
      'image-tag',
      ({ pod, dropEvents, warn, ago }) => {
        dropEvents();
        pod.status.containerStatuses[0].state.waiting = {
          reason: 'ImagePullBackOff',
          message: 'Back-off pulling image',
        };
        warn(
          pod,
          'Failed',
          'Failed to pull image "web": dial tcp 127.0.0.1:5000: connect: connection refused, at great length',
          ago(9000),
          'app',
        );
        warn(
          pod,
          'Failed',
          'Failed to pull image "web": not found',
          ago(5000),
          'app',
        );
        warn(pod, 'Failed', 'Error: ImagePullBackOff', ago(1000), 'app');
      },
    );
    expect(problems).toMatchObject([{ code: 'ImageNotFound' }]);
  });

  it('is a volume that another node still has', () => {
    const { problems } = changed(
      'volume-host-path',
      ({ pod, dropEvents, warn, ago }) => {
        dropEvents();
        warn(
          pod,
          'FailedAttachVolume',
          'Multi-Attach error for volume "pvc-1" Volume is already used by pod(s) web-0',
          ago(9000),
        );
        warn(
          pod,
          'FailedMount',
          'Unable to attach or mount volumes: unmounted volumes=[data]: timed out waiting for the condition',
          ago(1000),
        );
      },
    );
    expect(problems).toMatchObject([
      {
        code: 'VolumeAttachFailed',
        summary: expect.stringContaining('another node'),
      },
    ]);
  });

  it('is the maximum of an autoscaler that wants more', () => {
    const { problems } = changed('autoscaler-metric', ({ first }) => {
      first('HorizontalPodAutoscaler').status.conditions = [
        { type: 'ScalingLimited', status: 'True', reason: 'TooManyReplicas' },
      ];
    });
    expect(problems).toMatchObject([
      {
        code: 'AutoscalerAtMaximum',
        severity: 'warning',
        summary: expect.stringContaining('maximum of 3'),
      },
    ]);
  });

  it.each([
    [60_000, []],
    [3_600_000, ['HelmReleaseStuck']],
  ])(
    'for a Helm upgrade that has been pending for %i ms is %j',
    (ms, codes) => {
      const { problems } = changed('helm-failed', ({ scene, ago }) => {
        const { metadata } = scene.objects.find(
          one => one.metadata.labels?.status === 'failed',
        );
        Object.assign(metadata, { creationTimestamp: ago(ms) }).labels.status =
          'pending-upgrade';
      });
      expect(problems.map(({ code }) => code)).toEqual(codes);
    },
  );

  it('is none while a container is only starting, and a live view is told when to look again', () => {
    let dueAt;
    const { problems, healths, recheckAt } = changed(
      'readiness-port',
      ({ scene, pod }) => {
        const startedAt = Date.parse(
          pod.status.containerStatuses[0].state.running.startedAt,
        );
        [scene.now, dueAt] = [startedAt + 15_000, startedAt + 30_000];
      },
    );
    expect([problems, healths, recheckAt]).toEqual([
      [],
      ['Deployment progressing', 'Pod progressing'],
      dueAt,
    ]);
  });

  it.each([
    ['lost-node', ['Pod failing']],
    ['readiness-gate', ['Deployment failing', 'Pod failing']],
    ['finalizer', ['Pod failing']],
    ['evicted-and-replaced', ['Deployment healthy', 'Pod healthy', 'Pod idle']],
  ])('gives the rows of %s their health', (name, healths) => {
    expect(check(sceneOf(name)).healths.sort()).toEqual(healths);
  });

  it('is one problem for 5,000 pods, with 50 of them named', () => {
    const { problems } = changed('env-config-map', ({ scene, pod }) => {
      for (let i = 0; i < 4998; i++) {
        scene.objects.push({
          ...pod,
          metadata: { ...pod.metadata, name: `web-${i}` },
        });
      }
    });
    expect(problems).toMatchObject([
      {
        code: 'MissingConfigMap',
        affectedCount: 5002,
        affected: { length: 50 },
      },
    ]);
  });
});
