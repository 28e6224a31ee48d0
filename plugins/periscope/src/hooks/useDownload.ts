import { useEffect, useRef, useState } from 'react';
import { Transfer } from '../api/Backend';
import { describeFailure } from '../api/describeFailure';
import { saveFile } from '../api/saveFile';

const PROGRESS_INTERVAL_MS = 250;

export interface Download {
  state?:
    | { phase: 'running'; bytes: number }
    | { phase: 'done'; bytes: number; fileName: string }
    | { phase: 'failed'; message: string };
  /** The time is put into the name. */
  start(
    fileName: string,
    load: (transfer: Transfer) => Promise<Blob>,
  ): Promise<void>;
  /** Cancels it if it is running. */
  dismiss(): void;
}

/** One file at a time. Leaving the screen cancels it. */
export function useDownload(): Download {
  const [state, setState] = useState<Download['state']>();
  const running = useRef<AbortController>();
  useEffect(() => () => running.current?.abort(), []);

  const start: Download['start'] = async (name, load) => {
    running.current?.abort();
    running.current = new AbortController();
    const { signal } = running.current;
    const stamp = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
    const fileName = name.replace(/(?=\.\w+$)/, `-${stamp}`);
    let shownAt = 0;
    const onProgress = (bytes: number): void => {
      if (!signal.aborted && Date.now() - shownAt >= PROGRESS_INTERVAL_MS) {
        shownAt = Date.now();
        setState({ phase: 'running', bytes });
      }
    };

    setState({ phase: 'running', bytes: 0 });
    try {
      const file = await load({ signal, onProgress });
      signal.throwIfAborted();
      saveFile(file, fileName);
      setState({ phase: 'done', bytes: file.size, fileName });
    } catch (error) {
      if (!signal.aborted) {
        setState({ phase: 'failed', message: describeFailure(error).message });
      }
    }
  };
  const dismiss = (): void => {
    running.current?.abort();
    setState(undefined);
  };
  return { state, start, dismiss };
}
