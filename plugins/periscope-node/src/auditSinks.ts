import { createExtensionPoint } from '@backstage/backend-plugin-api';
import { AuditRecord } from '@periscope/plugin-periscope-common';

/**
 * One entry of the audit history. A record has two: its intent, stored before the action, and its outcome. After a
 * crash, an intent may never get an outcome.
 *
 * @public
 */
export interface AuditEvent {
  /**
   * The event's unique key, `<record id>:<phase>`. It is the same in every delivery, so use it to remove duplicates.
   */
  key: string;
  /** The entry's sequence number in the history. It increases, and may skip numbers. */
  sequence: number;
  /** Whether the entry was stored before the action (`intent`) or after it (`outcome`). */
  phase: 'intent' | 'outcome';
  /** When this entry was made, in ISO 8601. `record.time` is the time of the intent. */
  time: string;
  /**
   * The entry as `<sequence>:<hash>`. Pass it to `POST audit/verify` as `head` to check that the history still has this
   * entry.
   */
  head: string;
  /** The whole record as of this entry, so an intent's `outcome` is `pending`. It never contains a Secret's value. */
  record: AuditRecord;
}

/**
 * Receives the whole audit history, in order and at least once, from a cursor that Periscope stores.
 *
 * @public
 */
export interface AuditSink {
  /**
   * Names the stored cursor: up to 63 lower-case letters, digits and hyphens. A sink with a new id starts at the oldest
   * record that is kept.
   */
  readonly id: string;
  /**
   * Resolves once the destination has safely stored all the events. If it rejects, or takes more than 30 seconds, the
   * events are delivered again after a pause. One replica calls it at a time, and no user's call waits for it.
   *
   * @param events - Oldest first. At least one, and up to 100 events or 1 MiB of JSON.
   * @param options - `signal` aborts at the deadline and at shutdown. A write that ignores it may overlap the next.
   */
  write(events: AuditEvent[], options: { signal: AbortSignal }): Promise<void>;
}

/**
 * Lets a backend module send the audit history elsewhere, such as to a SIEM.
 *
 * @public
 */
export interface PeriscopeAuditExtensionPoint {
  /** Registers a sink. Throws if the sink's ID is invalid or already in use. */
  addAuditSink(sink: AuditSink): void;
}

/**
 * The extension point for {@link AuditSink | audit sinks}.
 *
 * @public
 */
export const periscopeAuditExtensionPoint =
  createExtensionPoint<PeriscopeAuditExtensionPoint>({ id: 'periscope.audit' });
