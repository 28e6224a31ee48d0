/** Stops waiting for work that cannot be cancelled. The work itself goes on. */
export async function withDeadline<T>(
  work: Promise<T>,
  ms: number,
  timeoutError: () => Error = () => new Error(`No answer in ${ms / 1000} s`),
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await Promise.race([
      work,
      new Promise<never>((_, reject) => {
        timer = setTimeout(() => reject(timeoutError()), ms);
      }),
    ]);
  } finally {
    clearTimeout(timer);
  }
}
