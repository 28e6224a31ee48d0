import { Demo } from '@periscope/sandbox';
import { Comparison } from './measure';
import { PeerBackend } from './peer/PeerBackend';
import { countRequests } from './workloads/countRequests';
import { registerUsers } from './workloads/registerUsers';
import { timeChanges } from './workloads/timeChanges';
import { FIRST_LOAD_PODS, timeFirstLoad } from './workloads/timeFirstLoad';
import { timeFrames } from './workloads/timeFrames';
import { deploy, untilMeasured } from './workloads/wishlist';

const OPEN_PAGES = 50;
const OPEN_SECONDS = 300;
const FIRST_LOADS = 18;
const CHANGES = 40;
const MANY_PODS = 5000;

/** The Workloads tab beside the official Kubernetes plugin, on one cluster. */
export async function benchWorkloads(demo: Demo): Promise<Comparison[]> {
  const tokens = await registerUsers(demo, OPEN_PAGES + FIRST_LOADS);
  const standard = await PeerBackend.start(demo);
  const withoutMetrics = await PeerBackend.start(demo, {
    skipMetricsLookup: true,
  });
  const comparisons: Comparison[] = [];
  try {
    comparisons.push(
      await countRequests(
        demo,
        standard,
        tokens.slice(0, OPEN_PAGES),
        OPEN_SECONDS,
      ),
    );
    await deploy(demo, FIRST_LOAD_PODS);
    await untilMeasured(demo, FIRST_LOAD_PODS);
    comparisons.push(
      ...(await timeFirstLoad(
        demo,
        { standard, withoutMetrics },
        tokens.slice(OPEN_PAGES),
      )),
      await timeChanges(demo, standard, CHANGES),
    );
  } finally {
    await Promise.all([standard.stop(), withoutMetrics.stop()]);
  }
  return [...comparisons, ...(await timeFrames(demo, MANY_PODS))];
}
