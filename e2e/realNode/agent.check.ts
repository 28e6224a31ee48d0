import { repoPath } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { demo } from '../sharedDemo';
import { admin, deletePods, script, startPod } from './realPods';

const kubectl = (line: string) =>
  admin.kubectl(['--namespace=periscope', ...line.split(' ')]);

const userIds = () =>
  Promise.all(
    ['deployment/periscope-agent', 'daemonset/periscope-agent-node-logs'].map(
      async workload => Number(await kubectl(`exec ${workload} -- id -u`)),
    ),
  );

/** Passes once the reader on the node, and not the API, serves a search of the pod's log. */
const expectSearchOnNode = () =>
  expect(async () => {
    const response = await fetch(`${demo.url}/api/periscope/logs`, {
      method: 'POST',
      headers: {
        authorization: `Bearer ${await demo.tokenOf('reader')}`,
        'content-type': 'application/json',
      },
      body: JSON.stringify({
        subject: { cluster: 'real-agent', namespace: 'shop' },
        query: { grep: 'line 4321 ' },
      }),
    });
    const events = (await response.text())
      .trim()
      .split('\n')
      .map(line => JSON.parse(line));
    expect(events.filter(event => !event.notice)).toMatchObject([
      { message: 'line 4321 of a log that is long enough for ripgrep' },
    ]);
    expect(events.findLast(({ sources }) => sources).sources).toMatchObject([
      { pod: 'searched', onNode: { bytes: expect.any(Number) } },
    ]);
  }).toPass({ timeout: 60_000 });

test.beforeAll(() =>
  startPod(
    'searched',
    script(
      'seq 5000 | sed "s/.*/line & of a log that is long enough for ripgrep/"; sleep inf',
    ),
  ),
);
test.afterAll(deletePods);

test('the agent is enrolled from its pod, and its reader searches real log files', async () => {
  const { json } = await demo.call(
    'reader',
    'periscope/clusters/real-agent/diagnosis',
  );
  expect(json.ok).toBe(true);
  expect(await userIds()).toEqual([1000, 1000]);
  await expectSearchOnNode();
});

test('the agent comes back with its stored key under an arbitrary user ID, as OpenShift assigns', async () => {
  await admin.helm([
    'upgrade',
    'periscope-agent',
    repoPath('charts/periscope-agent'),
    '--namespace=periscope',
    '--reuse-values',
    '--set=runAsUser=1000700000',
  ]);
  await kubectl('rollout status deployments,daemonsets --timeout=120s');
  await expect
    .poll(() => userIds().catch(String))
    .toEqual([1000700000, 1000700000]);
  await expectSearchOnNode();
  expect(await kubectl('get pods --output=jsonpath={..restartCount}')).toMatch(
    /^[0 ]+$/,
  );
});
