import { waitForAdmission } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { auditRecords, periscope } from '../periscopeCommand';
import { demo } from '../sharedDemo';
import { BROKEN_PODS } from './brokenPods';
import { BROKEN_WORKLOADS } from './brokenWorkloads';
import { HEALTHY } from './healthy';
import { CLUSTER_OBJECTS, DEFINITIONS, object, REGISTRY } from './manifests';
import { recordFixtures } from './recordFixtures';

const BROKEN = { ...BROKEN_PODS, ...BROKEN_WORKLOADS };
const SCENES = Object.entries({ ...BROKEN, ...HEALTHY });
/** The slowest is a CronJob, which starts once and then misses its schedule twice. */
const SETTLE_MS = 215_000;
const CLUSTER_SCOPED = /^Validating/;

const admin = demo.admin('real');

const problemsIn = async (namespace: string, role: string, logs = false) =>
  (
    await demo.call(
      role,
      `periscope/clusters/real/problems?namespace=${namespace}&logs=${logs}`,
    )
  ).json.clusters[0];

/** It has no image, and answers as registries do for one that is private, or pulled too often. */
const registry = createServer(({ url = '' }, response) => {
  if (url.includes('/private/')) {
    response.writeHead(401, { 'www-authenticate': 'Basic realm="registry"' });
  } else {
    response.writeHead(url.includes('/popular/') ? 429 : 404);
  }
  response.end();
});

// One test, since a failure would otherwise start the worker, and so the gallery, again.
test('each broken scene gives its cause first, and no healthy one gives a problem', async () => {
  test.setTimeout(600_000);
  const [host, port] = REGISTRY.split(':');
  await once(registry.listen(Number(port), host), 'listening');
  await admin.apply(
    ...DEFINITIONS,
    ...CLUSTER_OBJECTS,
    ...SCENES.map(([name]) => object('v1', 'Namespace', name)),
  );
  await admin.kubectl(['wait', 'crd', '--all', '--for=condition=Established']);
  await admin.apply(
    ...SCENES.flatMap(([namespace, { objects }]) =>
      objects.map(one =>
        CLUSTER_SCOPED.test(one.kind)
          ? one
          : { ...one, metadata: { ...one.metadata, namespace } },
      ),
    ),
  );
  await waitForAdmission(admin);
  await Promise.all([
    sleep(SETTLE_MS),
    ...SCENES.map(([namespace, scene]) =>
      scene.afterwards?.((line, input) =>
        admin.kubectl(
          [`--namespace=${namespace}`, ...line.split(' ')],
          input && JSON.stringify(input),
        ),
      ),
    ),
  ]);
  if (process.env.RECORD_FIXTURES) {
    await recordFixtures(admin, Object.fromEntries(SCENES));
  }

  for (const [name, { code, says }] of SCENES) {
    const [whole, limited] = await Promise.all(
      ['admin', 'reader'].map(role => problemsIn(name, role)),
    );
    const expected = code
      ? [{ code, summary: expect.stringMatching(says) }]
      : [];
    expect
      .soft(whole, name)
      .toMatchObject({ status: 'ok', items: expected, unchecked: [] });
    // The read tier may not list Secrets, nodes, classes or custom resources.
    if (!code || limited.unchecked.length === 0) {
      expect
        .soft(limited, `${name}, as read`)
        .toMatchObject({ status: 'ok', items: expected });
    }
  }

  const [crash] = (await problemsIn('crash', 'reader', true)).items;
  expect.soft(crash.log.text).toMatch(/FATAL: no queue\n$/);
  expect
    .soft(crash.affected.map(({ kind }) => kind))
    .toEqual(['Deployment', 'Service', 'Pod', 'Pod']);
  await problemsIn('app-fails-beside-sidecar', 'writer', true);
  await problemsIn('app-fails-beside-sidecar', 'writer', true);
  expect.soft(await auditRecords('verb=logs&actor=writer')).toHaveLength(1);
  expect
    .soft((await problemsIn('bad-release', 'reader')).items[0].fix.action)
    .toMatchObject({ name: 'rollback', object: { kind: 'Deployment' } });

  const command = (namespace: string) =>
    periscope('reader', ['problems', '--cluster=real', '-n', namespace]);
  expect.soft(await command('env-secret')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('error MissingSecret Secret/db'),
  });
  expect.soft(await command('web-service')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('real: no problems'),
  });
  registry.close().closeAllConnections();
});
