import { useCallback, useEffect, useState } from 'react';
import { describeFailure, Failure } from '../api/describeFailure';

export interface Polled<T> {
  /** The last answer. It is kept through a server or network error, and dropped on a 4xx response. */
  value?: T;
  failure?: Failure;
  refresh(): void;
}

type Load<T> = (signal: AbortSignal) => Promise<T>;

/** Loads now; and, given an interval, that long after each answer while the page is visible. `load` must be memoized. */
export function usePolling<T>(load: Load<T>, intervalMs?: number): Polled<T> {
  const [state, setState] = useState<{
    from?: Load<T>;
    value?: T;
    failure?: Failure;
  }>({});
  const [refreshes, setRefreshes] = useState(0);

  useEffect(() => {
    const stopped = new AbortController();
    let timer: number | undefined;

    const poll = async (): Promise<void> => {
      try {
        const value = await load(stopped.signal);
        stopped.signal.throwIfAborted();
        setState({ from: load, value });
      } catch (error) {
        if (stopped.signal.aborted) {
          return;
        }
        const failure = describeFailure(error);
        const isPassing = (failure.status ?? 500) >= 500;
        setState(before => ({
          from: load,
          failure,
          value: isPassing && before.from === load ? before.value : undefined,
        }));
      }
      if (intervalMs !== undefined) {
        schedule();
      }
    };
    function schedule(): void {
      timer = window.setTimeout(
        () => (document.hidden ? schedule() : poll()),
        intervalMs,
      );
    }

    poll();
    return () => {
      stopped.abort();
      window.clearTimeout(timer);
    };
  }, [load, intervalMs, refreshes]);

  const refresh = useCallback(() => setRefreshes(count => count + 1), []);
  // What another `load` brought belongs to another entity or filter.
  const { value, failure } =
    state.from === load ? state : { value: undefined, failure: undefined };
  return { value, failure, refresh };
}
