import { ObjectNames } from '../manifests';

export type ApplyOperation = 'create' | 'update' | 'unchanged' | 'delete';

export type ApplyState =
  | 'ready'
  | 'deferred'
  | 'applied'
  | 'denied'
  | 'conflict'
  | 'invalid'
  | 'failed'
  | 'not-attempted';

/** The query of `POST clusters/:cluster/apply`, whose body is the file. */
export interface ApplyOptions {
  /** For documents that name none. */
  namespace?: string;
  dryRun?: boolean;
  /** Only resolves kinds and checks access. Nothing is sent for a dry run, and nothing is recorded. */
  checkOnly?: boolean;
  /** All documents, or those with these indexes. */
  force?: boolean | number[];
  allowDelete?: boolean;
}

export interface DocumentReport extends ObjectNames {
  line: number;
  /** Absent while the kind is unknown. If false, `namespace` is null. */
  namespaced?: boolean;
  /** Null where the run did not get far enough to tell. */
  operation: ApplyOperation | null;
  state: ApplyState;
  message?: string;
  warnings: string[];
  /** Live against result, as a unified diff of YAML. A Secret's values are masked. */
  diff?: string;
  /** The result as YAML, masked likewise. */
  object?: string;
  conflicts?: Array<{ manager: string; fields: string[] }>;
}

export interface ApplyReport {
  ok: boolean;
  /** Shared by all of the run's audit records. */
  requestId: string;
  /** How the run ended, in words. */
  message: string;
  documents: DocumentReport[];
  skipped: number;
}

/** A line before the report, with `Accept: application/x-ndjson`. */
export interface ApplyProgress {
  requestId: string;
  index: number;
  state: ApplyState | 'applying';
}

/** The last line is the report, or else the error that ended the run. */
export type ApplyLine =
  | { progress: ApplyProgress }
  | ApplyReport
  | { error: { name: string; message: string } };

/** Whether a document in this state lets its file go ahead. */
export function isReady(state: ApplyState): boolean {
  return state === 'ready' || state === 'deferred';
}
