const percentile = (samples: number[], share: number): number =>
  samples.toSorted((a, b) => a - b)[Math.floor(samples.length * share)];

const STATISTICS = {
  median: (samples: number[]) => percentile(samples, 0.5),
  p95: (samples: number[]) => percentile(samples, 0.95),
  p99: (samples: number[]) => percentile(samples, 0.99),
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
  /** For the ratio of the two, or for their difference. */
  target?: { atMost: number } | { atLeast: number } | { aboveByAtMost: number };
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
}: Comparison): string {
  const figure = (samples: number[]): string =>
    `${STATISTICS[statistic](samples).toFixed(1)} ${unit} (${Math.min(...samples).toFixed(1)} to ${Math.max(...samples).toFixed(1)})`;
  return `${title}\n  ${figure(measured)} against ${figure(base)}`;
}

export function tableOfRatios(comparisons: Comparison[]): string {
  const rows = comparisons.map(
    ({ title, measured, base, statistic = 'median', target }) => {
      const [ours, theirs] = [measured, base].map(STATISTICS[statistic]);
      const ratio = ours / theirs;
      return [
        ratio.toFixed(ratio < 1 ? 3 : 2),
        ...verdictOf(ours, theirs, target),
        title,
      ];
    },
  );
  return [['Ratio', 'Target', '', 'Measure'], ...rows]
    .map(
      ([ratio, goal, verdict, title]) =>
        `${ratio.padStart(7)}  ${goal.padEnd(14)}${verdict.padEnd(8)}${title}\n`,
    )
    .join('');
}

function verdictOf(
  ours: number,
  theirs: number,
  target: Comparison['target'],
): [goal: string, verdict: string] {
  if (!target) {
    return ['', ''];
  }
  if ('aboveByAtMost' in target) {
    const above = Math.round(ours - theirs);
    return [
      `${above < 0 ? '' : '+'}${above} of ${target.aboveByAtMost}`,
      above <= target.aboveByAtMost ? 'met' : 'MISSED',
    ];
  }
  const ratio = ours / theirs;
  const [goal, isMet] =
    'atMost' in target
      ? [`at most ${target.atMost}`, ratio <= target.atMost]
      : [`at least ${target.atLeast}`, ratio >= target.atLeast];
  return [goal, isMet ? 'met' : 'MISSED'];
}
