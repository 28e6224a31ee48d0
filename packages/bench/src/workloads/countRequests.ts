import { Demo, readApiAuditLog } from '@periscope/sandbox';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Comparison } from '../measure';
import { PEER_USER, PeerBackend } from '../peer/PeerBackend';
import { OfficialPage, Page, PeriscopePage } from './pages';
import { deploy, untilMeasured } from './wishlist';

const PODS = 10;
const PERISCOPE_USER = 'system:serviceaccount:periscope:periscope-bridge';
const OPENING_MS = 10_000;

/** One page of each for each user, from before it opens until it closes, as the API server logs them. */
export async function countRequests(
  demo: Demo,
  peer: PeerBackend,
  tokens: string[],
  seconds: number,
): Promise<Comparison> {
  await deploy(demo, PODS);
  await untilMeasured(demo, PODS);
  const readLog = (): ReturnType<typeof readApiAuditLog> =>
    readApiAuditLog(join(demo.stateDir, 'staging'));
  const before = (await readLog()).length;

  const visit = async (page: Page): Promise<void> => {
    // Just short, so that neither side gets the refresh that falls due at the very end.
    await sleep(seconds * 1000 - 100);
    await page
      .until(({ measuredPods }) => measuredPods === PODS)
      .finally(() => page.close());
  };
  await Promise.all(
    tokens.map(async (token, index) => {
      await sleep((OPENING_MS * index) / tokens.length);
      await Promise.all([
        visit(new PeriscopePage(demo, token)),
        visit(new OfficialPage(peer, token)),
      ]);
    }),
  );

  const events = (await readLog()).slice(before);
  // A watch is logged when it starts, and again when it ends.
  const countOf = (name: string): number =>
    new Set(
      events
        .filter(({ user }) => user.username === name)
        .map(({ auditID }) => auditID),
    ).size;
  return {
    title: `API requests of ${tokens.length} users' pages in ${seconds} s, Periscope against the official plugin`,
    unit: 'requests',
    measured: [countOf(PERISCOPE_USER)],
    base: [countOf(PEER_USER)],
    target: { atMost: 0.1 },
  };
}
