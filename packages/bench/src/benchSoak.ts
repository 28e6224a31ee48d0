import { Demo, waitFor } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { HeapProbe } from './HeapProbe';
import { Comparison } from './measure';
import { PeriscopePage } from './workloads/pages';
import { registerUsers } from './workloads/registerUsers';

const USERS = 50;
const SOCKETS = 500;
const SOAK_MS = 10 * 60_000;
const OPENING_MS = 60_000;
const MEAN_VISIT_MS = 180_000;
/** Longer than idle connections are kept. */
const SETTLING_MS = 35_000;
const CLUSTERS = ['staging', 'prod'];

/** Live pages of `checkout`, on both clusters, that come and go. Afterwards, all should be as it was. */
export async function benchSoak(
  demo: Demo,
  heap: HeapProbe,
): Promise<Comparison[]> {
  const tokens = await registerUsers(demo, USERS);
  const visit = async (token: string, forMs: number): Promise<void> => {
    const page = new PeriscopePage(demo, token, 'checkout');
    await sleep(forMs);
    await page
      .until(({ podsSeenAt }) => podsSeenAt.size > 0)
      .finally(() => page.close());
  };
  const state = async (): Promise<number[]> => [
    ...(await heap.atRest()),
    await watchesOn(demo),
  ];

  // So that compiled code and each user's caches are part of the beginning.
  await Promise.all(tokens.map(token => visit(token, 5000)));
  await sleep(SETTLING_MS);
  const before = await state();

  const end = Date.now() + SOAK_MS;
  const [during] = await Promise.all([
    sleep(SOAK_MS / 2).then(state),
    ...Array.from({ length: SOCKETS }, async (_, i) => {
      await sleep((OPENING_MS * i) / SOCKETS);
      while (Date.now() < end) {
        const stay = MEAN_VISIT_MS * 2 * Math.random();
        await visit(tokens[i % USERS], Math.min(stay, end - Date.now()));
      }
    }),
  ]);
  await sleep(SETTLING_MS);
  const after = await state();

  return [
    ['Live memory', 'MiB'],
    ['Sockets', 'sockets'],
    ['Watches on the API servers', 'watches'],
  ].map(([what, unit], i) => ({
    title: `${what} after ${SOCKETS} pages have come and gone for ten minutes (${during[i].toFixed(0)} halfway), against before`,
    unit,
    measured: [after[i]],
    base: [before[i]],
    target: { atMost: 1.1 },
  }));
}

/** The watches of all clients, including the control plane's own, as the API servers count them. */
async function watchesOn(demo: Demo): Promise<number> {
  const metrics = await Promise.all(
    CLUSTERS.map(name =>
      waitFor('metrics', () =>
        demo.admin(name).kubectl(['get', '--raw', '/metrics']),
      ),
    ),
  );
  const counts = metrics
    .join('\n')
    .matchAll(/^apiserver_longrunning_requests\{.*verb="WATCH".*\} (\d+)$/gm);
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
}
