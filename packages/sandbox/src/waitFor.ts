import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `check` gives a truthy value. An error counts as "not yet", and is the cause if time runs out. */
export async function waitFor<T>(
  what: string,
  check: () => T | Promise<T>,
  options: { timeoutMs?: number; signal?: AbortSignal } = {},
): Promise<NonNullable<T>> {
  const { timeoutMs = 90_000, signal } = options;
  const deadline = Date.now() + timeoutMs;
  let cause: unknown;
  for (
    let pause = 10;
    Date.now() < deadline;
    pause = Math.min(2 * pause, 250)
  ) {
    signal?.throwIfAborted();
    try {
      const value = await check();
      if (value) {
        return value;
      }
    } catch (error) {
      cause = error;
    }
    await sleep(pause);
  }
  const detail = cause ? `: ${cause}` : '';
  throw new Error(`Waited ${timeoutMs / 1000} s for ${what}${detail}`);
}
