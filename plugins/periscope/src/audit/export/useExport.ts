import { useApi } from '@backstage/frontend-plugin-api';
import { AuditFilters, AuditFormat } from '@periscope/plugin-periscope-common';
import { useEffect, useRef, useState } from 'react';
import { describeFailure } from '../../api/describeFailure';
import { periscopeApiRef } from '../../api/PeriscopeApi';

const PROGRESS_INTERVAL_MS = 250;
/** The browser reads a download's URL some time after the click. */
const URL_LIFETIME_MS = 60_000;

export interface Exporting {
  state?:
    | { phase: 'running'; bytes: number }
    | { phase: 'done'; bytes: number; fileName: string }
    | { phase: 'failed'; message: string };
  start(format: AuditFormat, filters: AuditFilters): Promise<void>;
  /** Cancels it if it is running. */
  dismiss(): void;
}

function save(file: Blob, fileName: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = fileName;
  link.click();
  window.setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
}

/** One export at a time. Leaving the screen cancels it. */
export function useExport(): Exporting {
  const api = useApi(periscopeApiRef);
  const [state, setState] = useState<Exporting['state']>();
  const running = useRef<AbortController>();
  useEffect(() => () => running.current?.abort(), []);

  const start: Exporting['start'] = async (format, filters) => {
    running.current?.abort();
    running.current = new AbortController();
    const { signal } = running.current;
    const stamp = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
    const fileName = `periscope-audit-${stamp}.${format}`;
    let shownAt = 0;
    const onProgress = (bytes: number): void => {
      if (!signal.aborted && Date.now() - shownAt >= PROGRESS_INTERVAL_MS) {
        shownAt = Date.now();
        setState({ phase: 'running', bytes });
      }
    };

    setState({ phase: 'running', bytes: 0 });
    try {
      const file = await api.exportAudit({
        format,
        filters,
        signal,
        onProgress,
      });
      signal.throwIfAborted();
      save(file, fileName);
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
