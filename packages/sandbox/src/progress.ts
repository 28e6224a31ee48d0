/** Tells the user at the terminal what is happening. */
export function say(message: string): void {
  process.stderr.write(`==> ${message}\n`);
}

/** Runs a slow step, with a sign of life every half minute. */
export async function step<T>(
  title: string,
  work: () => Promise<T>,
): Promise<T> {
  say(title);
  const startedAt = Date.now();
  const ticker = setInterval(() => {
    const seconds = Math.round((Date.now() - startedAt) / 1000);
    process.stderr.write(`    still working, ${seconds} s so far\n`);
  }, 30_000);
  try {
    return await work();
  } finally {
    clearInterval(ticker);
  }
}
