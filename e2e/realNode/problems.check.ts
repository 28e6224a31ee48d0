import { IMAGES } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { demo } from '../sharedDemo';
import { createPod, deletePods, script } from './realPods';

/** The first three are what the simulated node imitates, and the words are those of its tests. */
const CASES = {
  crashloop: [
    script('echo fatal: no queue >&2; exit 1'),
    /keeps crashing, with exit code 1/,
    'fatal: no queue\n',
  ],
  oom: [
    {
      ...script('echo loading; exec tail /dev/zero'),
      resources: { limits: { memory: '32Mi' } },
    },
    /more memory than its limit/,
    'loading\n',
  ],
  missing: [
    { name: 'main', image: '127.0.0.1:1/missing:1' },
    /image \S+missing:1 .* cannot be pulled/,
  ],
  'no-command': [
    { name: 'main', image: IMAGES.busybox, command: ['nope'] },
    /cannot start: .*"nope": executable file not found/,
  ],
} as const;

test.beforeAll(() =>
  Promise.all(
    Object.entries(CASES).map(([name, [container]]) =>
      createPod(name, container),
    ),
  ),
);
test.afterAll(deletePods);

for (const [name, [, summary, log]] of Object.entries(CASES)) {
  test(`the problem of the real pod ${name} is told in words`, async () => {
    await expect(async () => {
      const { json } = await demo.call(
        'reader',
        `periscope/clusters/real/problem?kind=Pod&namespace=shop&name=${name}`,
      );
      expect(json.summary).toMatch(summary);
      expect(json.event.type).toBe('Warning');
      expect(json.log?.text).toBe(log);
    }).toPass({ timeout: 60_000 });
  });
}
