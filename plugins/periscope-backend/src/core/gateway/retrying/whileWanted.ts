import { Caller } from '../../identity/Callers';

/** Runs work with a `retrySignal` that aborts when the user is locked, or when one of the signals does. */
export async function whileWanted<T>(
  caller: Caller,
  signals: Array<AbortSignal | undefined>,
  work: (retrySignal: AbortSignal) => Promise<T>,
): Promise<T> {
  const unwanted = new AbortController();
  const end = (): void => unwanted.abort();
  const stopWatching = caller.whenLocked(end);
  // Joined by hand, since a signal that lasts as long as the process would keep what AbortSignal.any makes of it.
  signals.forEach(signal =>
    signal?.aborted ? end() : signal?.addEventListener('abort', end),
  );
  try {
    return await work(unwanted.signal);
  } finally {
    stopWatching();
    signals.forEach(signal => signal?.removeEventListener('abort', end));
  }
}
