import { Demo } from '@periscope/sandbox';
import { setTimeout as sleep } from 'node:timers/promises';
import { Comparison } from '../measure';
import { PeerBackend } from '../peer/PeerBackend';
import { OfficialPage, Page, PeriscopePage } from './pages';

export const FIRST_LOAD_PODS = 500;
const WARM_UP_ROUNDS = 3;
/** For what the last page set off to end. */
const SETTLE_MS = 500;

interface Sample {
  ms: number;
  kB: number;
}

const hasRows = (page: Page): boolean =>
  page.podsSeenAt.size === FIRST_LOAD_PODS;
const hasUsage = (page: Page): boolean =>
  hasRows(page) && page.measuredPods === FIRST_LOAD_PODS;

/** From before connecting until the last pod is parsed. Each round is a user of whom nothing is cached yet. */
export async function timeFirstLoad(
  demo: Demo,
  peers: { standard: PeerBackend; withoutMetrics: PeerBackend },
  tokens: string[],
): Promise<Comparison[]> {
  const rounds: Array<Record<string, Sample>> = [];
  for (const token of tokens) {
    const [rows, usage] = await load(
      () => new PeriscopePage(demo, token),
      hasRows,
      hasUsage,
    );
    const [rowsAgain] = await load(
      () => new PeriscopePage(demo, token),
      hasRows,
      hasUsage,
    );
    const [standard] = await load(
      () => new OfficialPage(peers.standard, token),
      hasUsage,
    );
    const [withoutMetrics] = await load(
      () => new OfficialPage(peers.withoutMetrics, token),
      hasRows,
    );
    rounds.push({ rows, usage, rowsAgain, standard, withoutMetrics });
  }

  const samples = (name: string, figure: keyof Sample): number[] =>
    rounds.slice(WARM_UP_ROUNDS).map(round => round[name][figure]);
  const time = (what: string, ours: string, theirs: string): Comparison => ({
    title: `First load of ${FIRST_LOAD_PODS} pods, the official plugin against Periscope: ${what}`,
    unit: 'ms',
    measured: samples(theirs, 'ms'),
    base: samples(ours, 'ms'),
    target: { atLeast: 1.5 },
  });
  const size = (what: string, ours: string, theirs: string): Comparison => ({
    title: `Its size, Periscope against the official plugin: ${what}`,
    unit: 'kB',
    measured: samples(ours, 'kB'),
    base: samples(theirs, 'kB'),
    target: { atMost: 0.2 },
  });
  return [
    time('until the rows are there', 'rows', 'standard'),
    time('until usage is there too', 'usage', 'standard'),
    time('rows, with its metrics turned off', 'rows', 'withoutMetrics'),
    time(
      'the same, for a user who has just been here',
      'rowsAgain',
      'withoutMetrics',
    ),
    size('with usage', 'usage', 'standard'),
    size('rows, with its metrics turned off', 'rows', 'withoutMetrics'),
  ];
}

async function load(
  open: () => Page,
  ...stages: Array<(page: Page) => boolean>
): Promise<Sample[]> {
  await sleep(SETTLE_MS);
  const start = performance.now();
  const page = open();
  const samples: Sample[] = [];
  try {
    for (const stage of stages) {
      await page.until(stage);
      samples.push({ ms: performance.now() - start, kB: page.bytes / 1000 });
    }
  } finally {
    page.close();
  }
  return samples;
}
