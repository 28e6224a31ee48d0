const percentile = (samples: number[], share: number): number =>
  samples.toSorted((a, b) => a - b)[Math.floor(samples.length * share)];

const STATISTICS = {
  median: (samples: number[]) => percentile(samples, 0.5),
  p95: (samples: number[]) => percentile(samples, 0.95),
  mean: (samples: number[]) =>
    samples.reduce((sum, sample) => sum + sample) / samples.length,
};

export interface Comparison {
  title: string;
  unit: string;
  /** One sample a round. */
  measured: number[];
  base: number[];
  /** The median, if not given. */
  statistic?: keyof typeof STATISTICS;
  /** For the ratio of the two. */
  target?: { atMost: number } | { atLeast: number };
}

export async function millisecondsOf(
  work: () => Promise<unknown>,
): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function describeComparison({
  title,
  unit,
  measured,
  base,
  statistic = 'median',
  target,
}: Comparison): string {
  const summarize = STATISTICS[statistic];
  const figure = (samples: number[]): string =>
    `${summarize(samples).toFixed(1)} ${unit} (${Math.min(...samples).toFixed(1)} to ${Math.max(...samples).toFixed(1)})`;
  const ratio = summarize(measured) / summarize(base);
  return `${title}\n  ${figure(measured)} against ${figure(base)}\n  ratio ${ratio.toFixed(ratio < 1 ? 3 : 2)}${target ? verdictOf(ratio, target) : ''}\n`;
}

function verdictOf(
  ratio: number,
  target: NonNullable<Comparison['target']>,
): string {
  const [goal, isMet] =
    'atMost' in target
      ? [`at most ${target.atMost}`, ratio <= target.atMost]
      : [`at least ${target.atLeast}`, ratio >= target.atLeast];
  return `, target ${goal}: ${isMet ? 'met' : 'MISSED'}`;
}
