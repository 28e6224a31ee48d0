export interface Comparison {
  title: string;
  unit: string;
  /** One sample a round. */
  measured: number[];
  base: number[];
  /** For the ratio of the medians. */
  target: { atMost: number } | { atLeast: number };
}

export async function millisecondsOf(
  work: () => Promise<unknown>,
): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function median(samples: number[]): number {
  return samples.toSorted((a, b) => a - b)[Math.floor(samples.length / 2)];
}

export function describeComparison({
  title,
  unit,
  measured,
  base,
  target,
}: Comparison): string {
  const figure = (samples: number[]): string =>
    `${median(samples).toFixed(1)} ${unit} (${Math.min(...samples).toFixed(1)} to ${Math.max(...samples).toFixed(1)})`;
  const ratio = median(measured) / median(base);
  const [goal, isMet] =
    'atMost' in target
      ? [`at most ${target.atMost}`, ratio <= target.atMost]
      : [`at least ${target.atLeast}`, ratio >= target.atLeast];
  return `${title}\n  ${figure(measured)} against ${figure(base)}\n  ratio ${ratio.toFixed(2)}, target ${goal}: ${isMet ? 'met' : 'MISSED'}\n`;
}
