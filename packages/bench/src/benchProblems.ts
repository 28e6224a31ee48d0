import { ServiceProblems } from '@periscope/plugin-periscope-common';
import { Demo } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { HeapProbe } from './HeapProbe';
import { Comparison } from './measure';
import { PeriscopePage } from './workloads/pages';
import { deploy, SERVICE } from './workloads/wishlist';

const [FEW_PODS, MANY_PODS] = [500, 5000];
const WARM_UP_ROUNDS = 2;
const ROUNDS = 7;
const MEMORY_ROUNDS = 5;
const SETTLE_MS = 2000;

/** How finding problems grows with a service's size. */
export async function benchProblems(
  demo: Demo,
  heap: HeapProbe,
): Promise<Comparison[]> {
  const ask = async (): Promise<void> => {
    const { json } = await demo.call<ServiceProblems>(
      'writer',
      `periscope/entities/component/default/${SERVICE}/problems`,
    );
    const [{ status, items, unchecked }] = json.clusters;
    if (status !== 'ok' || items.length + unchecked.length > 0) {
      throw new Error(`Periscope answered ${JSON.stringify(json)}`);
    }
  };
  const token = await demo.tokenOf('writer');
  // The route answers too soon for samples of the heap, and a page keeps all that the route reads.
  const heldByPage = async (): Promise<number> => {
    await sleep(SETTLE_MS);
    const [before] = await heap.atRest();
    const page = new PeriscopePage(demo, token);
    try {
      await page.until(({ isChecked }) => isChecked);
      await sleep(SETTLE_MS);
      return (await heap.atRest())[0] - before;
    } finally {
      page.close();
    }
  };
  const measure = async (
    pods: number,
  ): Promise<{ ms: number[]; mebibytes: number[] }> => {
    await deploy(demo, pods);
    const [ms, mebibytes]: number[][] = [[], []];
    for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
      const start = performance.now();
      await ask();
      ms.push(performance.now() - start);
    }
    for (let round = 0; round < MEMORY_ROUNDS; round++) {
      mebibytes.push(await heldByPage());
    }
    return { ms: ms.slice(WARM_UP_ROUNDS), mebibytes };
  };
  const [few, many] = [await measure(FEW_PODS), await measure(MANY_PODS)];
  const title = `Problems of ${MANY_PODS} pods against ${FEW_PODS}`;
  const target = { atMost: 12 };
  return [
    {
      title: `${title}: time`,
      unit: 'ms',
      measured: many.ms,
      base: few.ms,
      target,
    },
    {
      title: `${title}: memory`,
      unit: 'MiB',
      measured: many.mebibytes,
      base: few.mebibytes,
      target,
    },
  ];
}
