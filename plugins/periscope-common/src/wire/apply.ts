import { ObjectNames } from '../manifests';

/** What applying a document does to its object. */
export type ApplyOperation = 'create' | 'update' | 'unchanged' | 'delete';

/**
 * The result of one document of an apply. A `ready` document has passed its checks. A `deferred` one depends on another
 * document in the file, so the cluster cannot check it fully yet. A `conflict` means that another field manager owns a
 * field that the document changes.
 */
export type ApplyState =
  | 'ready'
  | 'deferred'
  | 'applied'
  | 'denied'
  | 'conflict'
  | 'invalid'
  | 'failed'
  | 'not-attempted';

/** The query of `POST clusters/:cluster/apply`. The request body is the YAML or JSON file. */
export interface ApplyOptions {
  /** The namespace for documents that do not name one. */
  namespace?: string;
  /** Stops after the dry run. */
  dryRun?: boolean;
  /** Only resolves kinds and checks access. No dry run is sent, and no audit record is created. */
  checkOnly?: boolean;
  /** Takes over conflicting fields, either for all documents or for those with these zero-based indexes. */
  force?: boolean | number[];
  /** Allows documents that delete an object. Without it, such a document is `invalid`. */
  allowDelete?: boolean;
  /** Why, for the audit records. */
  reason?: string;
}

/** The result for one document in the response of `POST clusters/:cluster/apply`. */
export interface DocumentReport extends ObjectNames {
  /** The line of the file on which the document begins. */
  line: number;
  /** Whether the kind is namespaced. Absent while the kind is unknown. If false, `namespace` is null. */
  namespaced?: boolean;
  /** What the document does to its object. Null if the run stopped before that was known. */
  operation: ApplyOperation | null;
  state: ApplyState;
  /** An explanation of `state`. */
  message?: string;
  warnings: string[];
  /** A unified diff of YAML, from the live object to the result. A Secret's values are masked. */
  diff?: string;
  /** The resulting object as YAML. A Secret's values are masked. */
  object?: string;
  /** The other field managers that own fields which the document changes. */
  conflicts?: Array<{ manager: string; fields: string[] }>;
}

/** The response of `POST clusters/:cluster/apply`. The HTTP status is 200 whenever there is a report, so check `ok`. */
export interface ApplyReport {
  /** Whether the run succeeded. */
  ok: boolean;
  /** The ID that all of the run's audit records share. */
  requestId: string;
  /** A summary of how the run ended. */
  message: string;
  documents: DocumentReport[];
  /** The number of empty, null and comment-only documents. */
  skipped: number;
}

/**
 * A progress update that `POST clusters/:cluster/apply` sends before its report, with `Accept: application/x-ndjson`.
 */
export interface ApplyProgress {
  requestId: string;
  /** The document's zero-based index in the file. */
  index: number;
  state: ApplyState | 'applying';
}

/**
 * One line of the NDJSON response of `POST clusters/:cluster/apply`. The last line is the report, or the error that
 * ended the run.
 */
export type ApplyLine =
  | { progress: ApplyProgress }
  | ApplyReport
  | { error: { name: string; message: string } };

/**
 * Returns whether a document in this state allows its file to be applied.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function isReady(state: ApplyState): boolean {
  return state === 'ready' || state === 'deferred';
}
