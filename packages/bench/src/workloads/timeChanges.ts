import { Demo } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { Comparison } from '../measure';
import { PeerBackend } from '../peer/PeerBackend';
import { OfficialPage, Page, PeriscopePage } from './pages';
import { kubectl, LABELS, POD_SPEC } from './wishlist';

/** Forty of these fall evenly over the official plugin's ten seconds. */
const BETWEEN_CHANGES_MS = 750;

/** From before a new pod is sent to the cluster until each page has it. */
export async function timeChanges(
  demo: Demo,
  peer: PeerBackend,
  changes: number,
): Promise<Comparison> {
  const token = await demo.tokenOf('writer');
  const pages = [new PeriscopePage(demo, token), new OfficialPage(peer, token)];
  await Promise.all(
    pages.map(page => page.until(({ measuredPods }) => measuredPods > 0)),
  );

  const sent = await Promise.all(
    Array.from({ length: changes }, async (_, index) => {
      await sleep(index * BETWEEN_CHANGES_MS);
      const [name, at] = [`change-${index}`, performance.now()];
      // Not with kubectl, which takes longer to start than the change takes to arrive.
      const response = await fetch(
        `${demo.url}/api/periscope/clusters/staging/proxy/api/v1/namespaces/shop/pods`,
        {
          method: 'POST',
          headers: {
            authorization: `Bearer ${token}`,
            'content-type': 'application/json',
          },
          body: JSON.stringify({
            apiVersion: 'v1',
            kind: 'Pod',
            metadata: { name, labels: { ...LABELS, change: 'yes' } },
            spec: POD_SPEC,
          }),
        },
      );
      if (!response.ok) {
        throw new Error(`Could not create a pod: ${await response.text()}`);
      }
      return { name, at };
    }),
  );
  const delaysOf = async (page: Page): Promise<number[]> => {
    await page
      .until(({ podsSeenAt }) => sent.every(({ name }) => podsSeenAt.has(name)))
      .finally(() => page.close());
    return sent.map(({ name, at }) => Number(page.podsSeenAt.get(name)) - at);
  };
  const [base, measured] = await Promise.all(pages.map(delaysOf));
  await kubectl(demo, 'delete pods --selector=change');
  return {
    title: `Until a page has a change, the official plugin against Periscope: mean of ${changes}`,
    unit: 'ms',
    statistic: 'mean',
    measured,
    base,
    target: { atLeast: 20 },
  };
}
