import { LoggerService } from '@backstage/backend-plugin-api';
import type { AuditEvent, AuditSink } from '@periscope/plugin-periscope-node';
import { Knex } from 'knex';
import {
  setImmediate as nextTurn,
  setTimeout as sleep,
} from 'node:timers/promises';
import { Meters } from '../../util/Meters';
import { withDeadline } from '../../util/withDeadline';
import { Batch, readBatch } from './readBatch';
import { Lease, SinkCursor } from './SinkCursor';
import { SinkReport } from './SinkReport';

const DATABASE_DEADLINE_MS = 5000;
const REGISTER_EVERY_MS = 60 * 60 * 1000;
const STOP_DEADLINE_MS = 1000;

export const SINK_TIMING = {
  pollMs: 1000,
  writeDeadlineMs: 30_000,
  firstPauseMs: 1000,
  longestPauseMs: 30_000,
};

/** Delivers the history to one sink. It reads only what is committed, so no user's call can wait for the sink. */
export class SinkDelivery {
  readonly #cursor: SinkCursor;
  readonly #report: SinkReport;
  readonly #stopping = new AbortController();
  #running: Promise<void> | undefined;

  constructor(
    private readonly knex: Knex,
    private readonly sink: AuditSink,
    services: { logger: LoggerService; meters: Meters },
    private readonly timing = SINK_TIMING,
  ) {
    this.#cursor = new SinkCursor(knex, sink.id);
    this.#report = new SinkReport(sink.id, services);
  }

  /** From here on, retention waits for the sink. */
  register(): Promise<void> {
    return this.#cursor.register();
  }

  start(): void {
    this.#running ??= this.#run();
  }

  /** Undelivered entries are left to another replica, or to the next start. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await withDeadline(Promise.resolve(this.#running), STOP_DEADLINE_MS).catch(
      () => {},
    );
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const mayHaveMore = await this.#step().catch(error => {
        if (!signal.aborted) {
          this.#report.databaseFailed(error);
        }
        return false;
      });
      // SQLite queries never yield to the event loop.
      await (mayHaveMore
        ? nextTurn()
        : sleep(this.timing.pollMs, undefined, { ref: false, signal }).catch(
            () => {},
          ));
    }
  }

  /** Resolves with whether to go on without a pause. An idle sink costs one read, and no write. */
  async #step(): Promise<boolean> {
    const backlog = await inTime(this.#cursor.backlog());
    if (!backlog || backlog.unseenForMs > REGISTER_EVERY_MS) {
      await inTime(this.#cursor.register());
      return false;
    }
    this.#report.backlog(backlog);
    if (backlog.entries === 0 || !backlog.isFree) {
      return false;
    }
    // The lease outlasts the write and the three steps in the database around it.
    const lease = await inTime(
      this.#cursor.lease(
        this.timing.writeDeadlineMs + 3 * DATABASE_DEADLINE_MS,
      ),
    );
    return lease ? this.#deliver(lease) : false;
  }

  async #deliver(lease: Lease): Promise<boolean> {
    let batch: Batch;
    try {
      batch = await inTime(readBatch(this.knex, lease.deliveredSeq));
      await this.#write(batch.events);
    } catch (error) {
      const { firstPauseMs, longestPauseMs } = this.timing;
      if (!this.#stopping.signal.aborted) {
        this.#report.failed(error);
      }
      const pauseMs = firstPauseMs * 2 ** lease.failures;
      await inTime(this.#cursor.fail(lease, Math.min(pauseMs, longestPauseMs)));
      return false;
    }
    await inTime(this.#cursor.advance(lease, batch.throughSeq));
    this.#report.delivered(batch.missed, lease.failures);
    // A batch that was not full has emptied the backlog, and a pause lets the next entries share a delivery.
    return batch.isFull;
  }

  async #write(events: AuditEvent[]): Promise<void> {
    const stopping = this.#stopping.signal;
    stopping.throwIfAborted();
    if (events.length === 0) {
      return;
    }
    const write = new AbortController();
    const abort = (): void => write.abort(stopping.reason);
    stopping.addEventListener('abort', abort);
    try {
      await withDeadline(
        this.sink.write(events, { signal: write.signal }),
        this.timing.writeDeadlineMs,
      );
    } catch (error) {
      write.abort(error);
      throw error;
    } finally {
      stopping.removeEventListener('abort', abort);
    }
  }
}

function inTime<T>(query: Promise<T>): Promise<T> {
  return withDeadline(
    query,
    DATABASE_DEADLINE_MS,
    () =>
      new Error(
        `The database did not answer in ${DATABASE_DEADLINE_MS / 1000} s`,
      ),
  );
}
