import { useApi } from '@backstage/frontend-plugin-api';
import {
  ApplyOptions,
  ApplyProgress,
  ApplyReport,
  AuditRecord,
} from '@periscope/plugin-periscope-common';
import { useSyncExternalStore } from 'react';
import { describeFailure } from '../../api/describeFailure';
import { PeriscopeApi, periscopeApiRef } from '../../api/PeriscopeApi';
import { useClients } from '../../hooks/useClients';
import { Draft } from './useDraft';

const PAINT_INTERVAL_MS = 100;
const SETTLE_INTERVAL_MS = 500;
const SETTLE_ATTEMPTS = 20;

export type RunState = ApplyProgress['state'] | 'unknown';

export interface Run {
  isDry: boolean;
  phase: 'running' | 'stopping' | 'ended';
  /** By document index. */
  states: ReadonlyMap<number, RunState>;
  report?: ApplyReport;
  /** How a run ended that has no report. */
  interruption?: string;
}

export interface ApplyRunner {
  /** The last run of this very draft. */
  run?: Run;
  isRunning: boolean;
  start(options: ApplyOptions): Promise<Run>;
  cancel(): void;
}

/** Outside React, so that a run and its Cancel button are still there after a visit to another tab. */
const runs = new WeakMap<Draft, Run>();
const cancellers = new WeakMap<Draft, AbortController>();
const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Runs a draft. A run goes on if the tab is left, since stopping half way is for the user to choose. */
export function useApplyRun(draft: Draft): ApplyRunner {
  const api = useApi(periscopeApiRef);
  const clients = useClients();
  const last = useSyncExternalStore(subscribe, () => runs.get(draft));

  async function start(options: ApplyOptions): Promise<Run> {
    const canceller = new AbortController();
    const { signal } = canceller;
    cancellers.set(draft, canceller);
    const states = new Map<number, RunState>();
    let requestId: string | undefined;
    let run: Run = {
      isDry: Boolean(options.dryRun),
      phase: 'running',
      states,
    };
    const show = (change: Partial<Run> = {}): void => {
      run = { ...run, ...change };
      runs.set(draft, run);
      listeners.forEach(listener => listener());
    };
    show();
    // Not at every line: a thousand documents send three thousand.
    const painter = setInterval(show, PAINT_INTERVAL_MS);

    try {
      const report = await clients.apply.run({
        cluster: draft.cluster ?? '',
        text: draft.text,
        options: { ...options, namespace: draft.namespace },
        signal,
        onProgress(progress) {
          requestId = progress.requestId;
          states.set(progress.index, progress.state);
        },
      });
      show({ phase: 'ended', report });
    } catch (error) {
      const failure = describeFailure(error);
      const cause = signal.aborted ? 'The run was cancelled.' : failure.message;
      show({ phase: 'stopping' });
      const wasRejected = (failure.status ?? 500) < 500;
      const result =
        run.isDry || wasRejected
          ? 'Nothing was applied.'
          : await settle(api, requestId, states);
      show({ phase: 'ended', interruption: `${cause} ${result}` });
    } finally {
      clearInterval(painter);
    }
    return run;
  }

  return {
    run: last,
    isRunning: last !== undefined && last.phase !== 'ended',
    start,
    cancel: () => cancellers.get(draft)?.abort(),
  };
}

const STATE_BY_OUTCOME: Record<AuditRecord['outcome'], RunState> = {
  success: 'applied',
  failure: 'failed',
  denied: 'denied',
  pending: 'unknown',
  unknown: 'unknown',
};

/** The backend may be a document or two past the last line that arrived, so the audit history has the last word. */
async function settle(
  api: PeriscopeApi,
  requestId: string | undefined,
  states: Map<number, RunState>,
): Promise<string> {
  const records =
    requestId && (await restingRecords(api, requestId).catch(() => undefined));
  for (const [index, state] of states) {
    if (state === 'ready' || state === 'deferred' || state === 'applying') {
      states.set(index, records ? 'not-attempted' : 'unknown');
    }
  }
  if (!records) {
    return 'The Audit tab shows whether anything was applied.';
  }
  records.forEach(({ document = -1, outcome }) =>
    states.set(document, STATE_BY_OUTCOME[outcome]),
  );
  const applied = records.filter(record => record.outcome === 'success').length;
  return applied > 0
    ? `What was applied stays (${applied} of the documents).`
    : 'No document is known to have been applied.';
}

/** The run's real records, once no more are coming. */
async function restingRecords(
  api: PeriscopeApi,
  requestId: string,
): Promise<AuditRecord[]> {
  let newest: string | undefined;
  for (let attempt = 0; attempt < SETTLE_ATTEMPTS; attempt++) {
    await new Promise(resolve => setTimeout(resolve, SETTLE_INTERVAL_MS));
    const records = (await api.listAuditRecords({ requestId, limit: 1000 }))
      .items;
    if (
      records[0]?.id === newest &&
      records.every(record => record.outcome !== 'pending')
    ) {
      return records.filter(record => !record.dryRun);
    }
    newest = records[0]?.id;
  }
  throw new Error('The run is still going');
}
