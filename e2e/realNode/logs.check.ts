import { waitFor } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { get, IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { periscope } from '../periscopeCommand';
import { demo, open } from '../sharedDemo';
import {
  createPod,
  deletePods,
  kubectl,
  ROUTES,
  script,
  startPod,
} from './realPods';

test.afterAll(deletePods);

/** Prints the numbered lines of 1 KB from `first` to `last`, which may be shell expressions. */
const numbered = (first: string, last: string) =>
  `seq $((${first})) $((${last})) | sed "s/$/ $(printf %01000d 0)/"`;

/**
 * Prints 1.3 MB/s, as 13 files' worth. It is silent at the instant of each rotation, when the runtime may split a line
 * and the kubelet may pass over the last few.
 */
const FLOOD = {
  ...script(
    `until [ -e /tmp/go ]; do sleep 0.1; done; sleep 5
     log=$(echo /logs/shop_flood_*/main/0.log)
     for i in $(seq 0 12); do
       ${numbered('i * 4000 + 1', 'i * 4000 + 4000')}
       until [ -e $log ] && [ ! -s $log ]; do sleep 0.1; done; sleep 0.5
     done
     echo end; sleep inf`,
  ),
  volumeMounts: [{ name: 'logs', mountPath: '/logs', readOnly: true }],
};

async function request(cluster: string, query: string) {
  const headers = { authorization: `Bearer ${await demo.tokenOf('reader')}` };
  const url = `${demo.url}/api/periscope/clusters/${cluster}/logs?namespace=shop&${query}`;
  return new Promise<IncomingMessage>(resolve =>
    get(url, { headers }, resolve),
  );
}

/** Each line's first word and each notice's kind, up to the line `last`. */
async function wordsOf(response: IncomingMessage, last?: string) {
  const words: string[] = [];
  for await (const json of createInterface({ input: response })) {
    const { message, notice } = JSON.parse(json);
    if (notice !== 'heartbeat') {
      words.push(notice ?? message.split(' ')[0]);
    }
    if (last && words.at(-1) === last) {
      break;
    }
  }
  response.destroy();
  return words;
}

/** Such as `1-900 gap 2000-3000`. A repeat or a hole begins a new range. */
function rangesOf(words: string[]) {
  const ranges: string[][] = [];
  for (const word of words) {
    const range = ranges.at(-1);
    if (range && Number(word) === Number(range[1]) + 1) {
      range[1] = word;
    } else {
      ranges.push([word, word]);
    }
  }
  return ranges
    .map(([from, to]) => (from === to ? from : `${from}-${to}`))
    .join(' ');
}

test('a follow has each line once through real restarts, directly and through the agent', async () => {
  const follows = await Promise.all(
    ROUTES.map(cluster => request(cluster, 'container=restarts&follow=true')),
  );
  await createPod('restarts', {
    ...script(
      'n=$(cat /dev/shm/runs 2>/dev/null || echo 0); echo $((n + 1)) >/dev/shm/runs; seq $((3 * n + 1)) $((3 * n + 3)); sleep 2; exit 1',
      'restarts',
    ),
  });
  const read = await Promise.all(
    follows.map(response => wordsOf(response, '9')),
  );
  expect(read.map(rangesOf)).toEqual(['1-9', '1-9']);
});

test('the previous run of a container that has stopped again is explained, not empty', async () => {
  const { stderr } = await waitFor('the node to remove the log', async () => {
    const result = await periscope(
      'reader',
      'logs --cluster real -n shop --pod restarts --previous'.split(' '),
    );
    return result.code !== 0 && result;
  });
  expect(stderr).toContain('Read the current log for the latest crash');
});

test('a follow that keeps up has every line through rotations, and one that stalls has gaps and no repeats, also through the agent', async () => {
  await startPod('flood', FLOOD);
  const follow = () =>
    Promise.all(
      ROUTES.map(cluster => request(cluster, 'pod=flood&follow=true')),
    );
  const [prompt, stalled] = [await follow(), await follow()];
  await kubectl('exec', 'flood', '--', 'touch', '/tmp/go');
  const read = async (response: IncomingMessage) =>
    rangesOf((await wordsOf(response, 'end')).filter(word => word !== 'empty'));
  const [whole, broken] = await Promise.all([
    Promise.all(prompt.map(read)),
    sleep(40_000).then(() => Promise.all(stalled.map(read))),
  ]);
  expect(whole).toEqual(['1-52000 end', '1-52000 end']);
  for (const ranges of broken) {
    expect(ranges).toMatch(/^1-\d+( gap \d+-\d+)*( gap)? end$/);
    const numbers = ranges.match(/\d+/g)!.map(Number);
    expect(numbers).toEqual([...new Set(numbers)].sort((a, b) => a - b));
    expect(ranges).toMatch(/(52000|gap) end$/);
  }
  expect(broken[0]).toContain('gap');
});

test('just after a rotation the API has no lines and says why, and the agent reads them on the node', async ({
  page,
}) => {
  await startPod('rotated', script(`${numbered('1', '300')}; sleep inf`));
  await waitFor(
    'the rotation',
    async () => (await kubectl('logs', 'rotated')) === '',
  );
  expect(await wordsOf(await request('real', 'pod=rotated'))).toEqual([
    'empty',
  ]);
  expect(
    rangesOf(await wordsOf(await request('real-agent', 'pod=rotated'))),
  ).toBe('1-300');
  expect(
    await periscope(
      'reader',
      'logs --cluster real -n shop --pod rotated'.split(' '),
    ),
  ).toEqual({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('the log was just rotated'),
  });

  await open(page, 'reader', 'checkout/logs?cluster=real&pod=rotated');
  await expect(page.getByText('the log was just rotated')).toBeVisible();
});
