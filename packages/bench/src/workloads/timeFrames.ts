import { Demo, findChromium } from '@periscope/sandbox';
import { chromium, Locator } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Comparison } from '../measure';
import { deploy, kubectl, SERVICE } from './wishlist';

/** 1,200 pixels a second at 60 frames. */
const PIXELS_PER_FRAME = 20;
const SCROLL_MS = 10_000;
const BETWEEN_CHANGES_MS = 1000;
/** For the control plane to finish with the new pods. */
const SETTLE_MS = 15_000;

/** The tab in Chromium: at rest, while the service grows, and scrolling while its pods are being replaced. */
export async function timeFrames(
  demo: Demo,
  pods: number,
): Promise<Comparison[]> {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-background-networking', '--disable-component-update'],
  });
  try {
    const page = await browser.newPage({
      viewport: { width: 1440, height: 1000 },
    });
    await page.goto(
      `${demo.url}/catalog/default/component/${SERVICE}/workloads`,
    );
    await page.getByRole('button', { name: 'writer', exact: true }).click();
    // What scrolls is around the table itself.
    const table = page.getByRole('table', { name: 'Objects' }).locator('..');
    const showsReady = (count: number): Promise<void> =>
      table.getByText(`${count}/${count} ready`).waitFor();
    await table.getByText('CPU').first().waitFor();
    await table.scrollIntoViewIfNeeded();

    const atRest = await framesDuring(table, 0, () => sleep(3000));
    const growing = await framesDuring(table, 0, () => deploy(demo, pods));
    await showsReady(pods);
    await sleep(SETTLE_MS);
    const names = (
      await kubectl(
        demo,
        `get pods --output=name --selector=app.kubernetes.io/name=${SERVICE}`,
      )
    ).split('\n');
    const quiet = await framesDuring(table, PIXELS_PER_FRAME, () =>
      sleep(SCROLL_MS),
    );
    const busy = await framesDuring(table, PIXELS_PER_FRAME, async () => {
      for (const name of names.slice(0, SCROLL_MS / BETWEEN_CHANGES_MS)) {
        await Promise.all([
          kubectl(demo, `delete ${name} --wait=false`),
          sleep(BETWEEN_CHANGES_MS),
        ]);
      }
    });

    // It must still be live.
    await table.evaluate(element => element.scrollTo(0, 0));
    await deploy(demo, pods + 1);
    await showsReady(pods + 1);

    const frames = (what: string, measured: number[]): Comparison => ({
      title: `Frames ${what}, against the page at rest: 95th percentile`,
      unit: 'ms',
      statistic: 'p95',
      measured,
      base: atRest,
    });
    // Frame times come in steps of a screen refresh. This allows two: 30 frames a second.
    const smooth = { target: { atMost: 2.1 } };
    return [
      { ...frames(`while scrolling ${pods} pods`, quiet), ...smooth },
      {
        ...frames('while scrolling, with a pod replaced each second', busy),
        ...smooth,
      },
      frames(`while the service grows to ${pods} pods`, growing),
    ];
  } finally {
    await browser.close();
  }
}

/** How long each frame took. */
async function framesDuring(
  table: Locator,
  pixelsAFrame: number,
  work: () => Promise<unknown>,
): Promise<number[]> {
  const recording = await table.evaluateHandle((element, pixels) => {
    const state = { times: [] as number[], isOver: false, scrolled: 0 };
    const from = element.scrollTop;
    const onFrame = (time: number): void => {
      state.times.push(time);
      element.scrollBy(0, pixels);
      state.scrolled = element.scrollTop - from;
      if (!state.isOver) {
        requestAnimationFrame(onFrame);
      }
    };
    requestAnimationFrame(onFrame);
    return state;
  }, pixelsAFrame);
  await work();
  const { times, scrolled } = await recording.evaluate(state =>
    Object.assign(state, { isOver: true }),
  );
  if (scrolled < (times.length * pixelsAFrame) / 2) {
    throw new Error(
      `The table moved ${scrolled} pixels in ${times.length} frames.`,
    );
  }
  return times.slice(1).map((time, index) => time - times[index]);
}
