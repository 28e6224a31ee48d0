import type { V1ListMeta, V1Status } from '@kubernetes/client-node';
import { JsonMap, mapAt, textAt } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { Columns, columnsOf } from '../../kubernetes/workloadKinds';
import { Backoff } from '../../util/Backoff';
import { statusOf } from '../../util/HttpError';
import { AsJson } from '../../util/json/AsJson';
import { ApiAnswer, AS_TABLE, isSuccess } from '../ApiCall';
import { ClusterSession } from '../ClusterSession';
import { resourcePath, ResourceTarget } from '../request/describeCall';
import { UnreachableError } from '../UnreachableError';
import { parseAnswer } from './readAnswer';

const PAGE_SIZE = 500;
const MAX_LIST_WATCH_ROWS = 10_000;
const MAX_PAGES = 1000;
const MAX_EVENT_CHARACTERS = 8 * 1024 * 1024;
/** The server is asked to end a watch after this long. One that outlasts it has a dead socket. */
const WATCH_SECONDS = 600;
const GRACE_MS = 30_000;
const FIRST_PAUSE_MS = 250;
const MAX_PAUSE_MS = 10_000;
/**
 * A screen waits 8 s for a cluster. A kind whose cache cannot start, such as one with a broken conversion webhook, is
 * answered with 429 for ever, and must fail in time to leave the other kinds shown.
 */
const LIST_RETRY_WITHIN_MS = 6000;

export interface ListWatchRow {
  /** What kubectl prints. */
  columns: Columns;
  object: JsonMap;
}

export interface ListWatchQuery {
  target: Omit<ResourceTarget, 'subresource' | 'name'>;
  labelSelector: string;
  fieldSelector?: string;
  includeObject: 'Metadata' | 'Object';
  /** For a kind whose objects may be large. */
  pageSize?: number;
}

export interface ListWatchSink<T> {
  /** Keeps what is needed of a row. A Secret's metadata can hold its values, and must not be passed on. */
  digest(row: ListWatchRow): T | Promise<T>;
  onChange(): void;
}

interface Table {
  metadata?: AsJson<V1ListMeta>;
  columnDefinitions?: Array<{ name: string }> | null;
  rows?: Array<{ cells: unknown[]; object: JsonMap }> | null;
}

type WatchEvent =
  | { type: 'ERROR'; object: Required<Pick<V1Status, 'code'>> }
  | { type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK'; object: Table };

/** The objects that a selector takes, as the server's own Table: listed, and then kept up to date by a watch. */
export class ListWatch<T> {
  /** By namespace and name. */
  items = new Map<string, T>();
  isTruncated = false;
  #version = '';
  #columns: Array<{ name: string }> = [];

  constructor(
    private readonly session: ClusterSession,
    private readonly query: ListWatchQuery,
    private readonly sink: ListWatchSink<T>,
    private readonly signal: AbortSignal,
    private readonly watchMs: number = WATCH_SECONDS * 1000 + GRACE_MS,
  ) {}

  async list(): Promise<void> {
    const items = new Map<string, T>();
    let next: string | undefined;
    let pages = 0;
    // A page may be empty and still have a successor.
    do {
      const page = {
        limit: String(this.query.pageSize ?? PAGE_SIZE),
        ...(next && { continue: next }),
      };
      const table = await this.session.parse<Table>(
        await this.#get(page, this.signal),
      );
      for (const row of this.#rowsOf(table)) {
        items.set(keyOf(row), await this.sink.digest(row));
      }
      this.#version = table.metadata?.resourceVersion ?? '';
      next = table.metadata?.continue;
    } while (next && items.size < MAX_LIST_WATCH_ROWS && ++pages < MAX_PAGES);
    this.items = items;
    this.isTruncated = Boolean(next);
    this.sink.onChange();
  }

  /** Continues from `list` until the signal aborts. Throws if the cluster denies the call, or cannot be reached. */
  async watch(): Promise<void> {
    const backoff = new Backoff(FIRST_PAUSE_MS, MAX_PAUSE_MS);
    for (;;) {
      try {
        await this.#watchOnce();
      } catch (error) {
        // A role, or a kind, may have `list` without `watch`. If `list` is lost too, the next list throws and ends the loop.
        if (![403, 405, 410].includes(statusOf(error))) {
          throw error;
        }
        this.#version = '';
      }
      // A server that ends each watch at once must not be asked in a tight loop.
      await backoff.pause(this.signal);
      this.signal.throwIfAborted();
      if (!this.#version) {
        await this.list();
      }
    }
  }

  async #watchOnce(): Promise<void> {
    const answer = await this.#get(
      {
        watch: 'true',
        resourceVersion: this.#version,
        allowWatchBookmarks: 'true',
        timeoutSeconds: String(WATCH_SECONDS),
      },
      this.signal,
    );
    if (!isSuccess(answer.status)) {
      await this.session.parse(answer);
    }
    const overdue = setTimeout(() => answer.body.destroy(), this.watchMs);
    try {
      for await (const event of this.#eventsOf(answer.body)) {
        if (event.type === 'ERROR') {
          throw this.session.errorFor(event.object.code, event.object);
        }
        await this.#apply(event.type, event.object);
      }
    } finally {
      clearTimeout(overdue);
      answer.body.destroy();
    }
  }

  async #apply(type: WatchEvent['type'], table: Table): Promise<void> {
    this.#version = table.metadata?.resourceVersion ?? this.#version;
    for (const row of type === 'BOOKMARK' ? [] : this.#rowsOf(table)) {
      const key = keyOf(row);
      if (type === 'DELETED') {
        this.items.delete(key);
      } else if (this.items.has(key) || this.items.size < MAX_LIST_WATCH_ROWS) {
        this.items.set(key, await this.sink.digest(row));
      } else {
        this.isTruncated = true;
      }
      this.sink.onChange();
    }
  }

  /** A cut stream just ends: the next watch goes on from the last version, or finds out what is wrong. */
  async *#eventsOf(body: Readable): AsyncGenerator<WatchEvent> {
    let pending = '';
    const chunks = body.setEncoding('utf8')[Symbol.asyncIterator]();
    for (;;) {
      const chunk = await chunks.next().catch(() => undefined);
      if (!chunk || chunk.done) {
        return;
      }
      const lines: string[] = chunk.value.split('\n');
      lines[0] = pending + lines[0];
      pending = lines.pop() ?? '';
      if (pending.length > MAX_EVENT_CHARACTERS) {
        throw this.#malformed();
      }
      for (const line of lines.filter(Boolean)) {
        yield this.#parse(line);
      }
    }
  }

  #parse(line: string): Promise<WatchEvent> {
    return parseAnswer(this.session, line).then(
      event => event as WatchEvent,
      () => Promise.reject(this.#malformed()),
    );
  }

  #malformed(): UnreachableError {
    return new UnreachableError(this.session.cluster.name, {
      what: `its watch of ${this.query.target.resource} is malformed`,
    });
  }

  /** Only a watch's first Table names the columns. */
  #rowsOf({ columnDefinitions, rows }: Table): ListWatchRow[] {
    this.#columns = columnDefinitions?.length
      ? columnDefinitions
      : this.#columns;
    return (rows ?? []).map(({ cells, object }) => ({
      columns: columnsOf(this.#columns, cells),
      object,
    }));
  }

  #get(
    parameters: Record<string, string>,
    signal: AbortSignal,
  ): Promise<ApiAnswer> {
    const { target, labelSelector, fieldSelector, includeObject } = this.query;
    const query = new URLSearchParams({
      labelSelector,
      ...(fieldSelector && { fieldSelector }),
      includeObject,
      ...parameters,
    });
    return this.session.send({
      method: 'GET',
      path: resourcePath(target),
      query,
      accept: AS_TABLE,
      signal,
      ...('watch' in parameters
        ? { isWatch: true }
        : { retryWithinMs: LIST_RETRY_WITHIN_MS }),
    });
  }
}

function keyOf({ object }: ListWatchRow): string {
  const metadata = mapAt(object, 'metadata');
  return `${textAt(metadata, 'namespace') ?? ''}/${textAt(metadata, 'name')}`;
}
