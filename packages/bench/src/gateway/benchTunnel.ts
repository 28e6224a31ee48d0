import { Demo } from '@periscope/sandbox';
import { portalSender } from '../load';
import { Comparison } from '../measure';
import { largeReads, seedReads, smallReads } from './reads';

/** The same reads through one portal: of `prod` through its agent, and of `staging` with a credential. */
export async function benchTunnel(demo: Demo): Promise<Comparison[]> {
  await seedReads(demo.admin('staging'));
  await seedReads(demo.admin('prod'));
  const senders = {
    measured: await portalSender(demo, 'prod'),
    base: await portalSender(demo, 'staging'),
  };
  const against = 'tunnelled against direct';
  const target = { atLeast: 0.6 };
  const comparisons: Comparison[] = [];
  for (const connections of [50, 1]) {
    comparisons.push({
      title: `Small reads on ${connections} at once: ${against}`,
      unit: 'a second',
      target,
      ...(await smallReads(senders, connections)),
    });
  }
  comparisons.push({
    title: `A list of 20 MB: ${against}`,
    unit: 'MB a second',
    target,
    ...(await largeReads(senders)),
  });
  return comparisons;
}
