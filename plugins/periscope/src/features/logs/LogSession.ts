import {
  isLogLine,
  LogEvent,
  logPlaceOf,
  LogQuery,
  LogSource,
  logSourceKey,
  LogSubject,
} from '@periscope/plugin-periscope-common';
import { LogClient } from '../../api/clients/LogClient';
import { describeFailure, Failure } from '../../api/describeFailure';
import { pause } from '../../api/pause';
import { addRows, resumePlaces, Row, rowOf } from './LogWindow';

const PAGE_LINES = 500;
const PAINT_MS = 100;
const MAX_RESUMED = 150;
const FIRST_PAUSE_MS = 500;
const MAX_PAUSE_MS = 15_000;

export interface LogView {
  rows: Row[];
  sources: LogSource[];
  errors: string[];
  status: 'loading' | 'following' | 'reconnecting' | 'paused';
  isPaging: boolean;
  hasOlder: boolean;
  /** Whether lines after the last row are known to be there. */
  hasNewer: boolean;
  failure?: Failure;
  /** The backend's explanation, if no container had any line. */
  whyEmpty?: string;
  /** Counts the times that the rows were begun anew, and says at which end. */
  start: { count: number; at: 'head' | 'tail' };
}

/** A bounded window on the logs that one set of filters gives, and the requests that move it. */
export class LogSession {
  view: LogView = {
    rows: [],
    sources: [],
    errors: [],
    status: 'loading',
    isPaging: false,
    hasOlder: false,
    hasNewer: false,
    start: { count: 0, at: 'tail' },
  };
  /** Whether the newest row is in sight. If not, a full window pauses, rather than take away what is being read. */
  isAtEnd = true;
  readonly #listeners = new Set<() => void>();
  #following = new AbortController();
  #paging = new AbortController();
  #unpainted: Row[] = [];
  #paintTimer: number | undefined;

  constructor(
    private readonly logs: Pick<LogClient, 'read'>,
    private readonly subject: LogSubject,
    private readonly filters: LogQuery,
  ) {}

  get canFollow(): boolean {
    return !this.filters.until && this.filters.previous !== true;
  }

  subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  jumpTo(at: 'head' | 'tail'): void {
    this.stop();
    this.isAtEnd = at === 'tail';
    this.#set({
      rows: [],
      whyEmpty: undefined,
      status: 'loading',
      isPaging: false,
      hasOlder: false,
      hasNewer: false,
      failure: undefined,
      start: { count: this.view.start.count + 1, at },
    });
    if (at === 'tail' && this.canFollow) {
      void this.#follow();
    } else {
      void this.#page(
        { [at]: PAGE_LINES },
        at === 'head' ? 'hasNewer' : 'hasOlder',
      );
    }
  }

  pause(): void {
    this.#following.abort();
    this.#paint();
    this.#set({ status: 'paused' });
  }

  follow(): void {
    if (this.view.hasNewer || this.view.rows.length === 0) {
      this.jumpTo('tail');
    } else {
      this.#set({ status: 'reconnecting', failure: undefined });
      void this.#follow();
    }
  }

  loadOlder(): void {
    const first = this.view.rows.find(row => !row.isGap);
    if (first && !this.view.isPaging) {
      void this.#page(
        { tail: PAGE_LINES, before: logPlaceOf(first) },
        'hasOlder',
      );
    }
  }

  loadNewer(): void {
    if (!this.view.isPaging) {
      void this.#page({ head: PAGE_LINES, ...this.#onwards() }, 'hasNewer');
    }
  }

  stop(): void {
    this.#following.abort();
    this.#paging.abort();
    this.#unpainted = [];
  }

  async #page(query: LogQuery, more: 'hasOlder' | 'hasNewer'): Promise<void> {
    this.#paging = new AbortController();
    const { signal } = this.#paging;
    this.#set({ isPaging: true, failure: undefined });
    try {
      const rows: Row[] = [];
      const failed: LogEvent[] = [];
      let hasMore: boolean | undefined;
      for await (const events of this.#read(query, signal)) {
        rows.push(...this.#digest(events));
        failed.push(
          ...events.filter(
            event => 'text' in event && event.notice === 'error' && event.pod,
          ),
        );
        hasMore ??= readyIn(events)?.hasMore;
      }
      signal.throwIfAborted();
      if (hasMore === undefined) {
        throw new Error('The answer was cut off');
      }
      // The window moves on without those containers' lines, which must show where it happened.
      const time = rows.find(row => !row.isGap)?.time ?? query.before?.time;
      const text =
        'Lines of this container may be missing here: it could not be read.';
      rows.push(
        ...this.#digest(
          failed.map(event => ({ ...event, notice: 'gap', text, time })),
        ),
      );
      this.#add(rows, more === 'hasOlder' ? 'oldest' : 'newest');
      this.#set({ [more]: hasMore });
    } catch (error) {
      if (signal.aborted) {
        return;
      }
      this.#set({ failure: describeFailure(error) });
    }
    const { status } = this.view;
    this.#set({
      isPaging: false,
      status: status === 'loading' ? 'paused' : status,
    });
  }

  async #follow(): Promise<void> {
    this.#following.abort();
    this.#following = new AbortController();
    const { signal } = this.#following;
    for (let pauseMs = FIRST_PAUSE_MS; !signal.aborted;) {
      const startedAt = Date.now();
      const isFresh =
        this.view.status === 'loading' || this.view.rows.length === 0;
      let failure: Failure | undefined;
      try {
        const query = isFresh ? { tail: PAGE_LINES } : this.#onwards();
        for await (const events of this.#read(
          { ...query, follow: true },
          signal,
        )) {
          signal.throwIfAborted();
          this.#take(events, isFresh);
        }
      } catch (error) {
        failure = describeFailure(error);
      }
      if (signal.aborted) {
        return;
      }
      this.#paint();
      // A 401 is a token that has run out, which the next try replaces.
      const { status = 503 } = failure ?? {};
      if (status < 500 && status !== 401) {
        this.#set({ failure, status: 'paused' });
        return;
      }
      this.#set(
        this.view.status === 'loading'
          ? { failure }
          : { status: 'reconnecting' },
      );
      pauseMs =
        Date.now() - startedAt > MAX_PAUSE_MS
          ? FIRST_PAUSE_MS
          : Math.min(MAX_PAUSE_MS, pauseMs * 2);
      await pause(pauseMs);
    }
  }

  #read(query: LogQuery, signal: AbortSignal): AsyncIterable<LogEvent[]> {
    return this.logs.read(this.subject, { ...this.filters, ...query }, signal);
  }

  /** Where to go on from. A container without a row here has had no line since the first row. */
  #onwards(): LogQuery {
    const { rows } = this.view;
    const resume = resumePlaces(rows);
    return {
      since: rows[0]?.time ?? this.filters.since,
      // Those of pods long gone would only make the request too large. What comes twice is kept once.
      resume: resume
        .sort((a, b) => (a.time < b.time ? 1 : -1))
        .slice(0, MAX_RESUMED),
    };
  }

  #take(events: LogEvent[], isFresh: boolean): void {
    this.#unpainted.push(...this.#digest(events));
    const ready = readyIn(events);
    if (ready) {
      this.#set({
        status: 'following',
        failure: undefined,
        ...(isFresh && { hasOlder: ready.hasMore }),
      });
    }
    // By size too, since a browser slows the timers of a page in the background.
    const characters = this.#unpainted.reduce(
      (sum, row) => sum + row.message.length + 200,
      0,
    );
    if (ready || characters > 2 ** 20) {
      this.#paint();
    } else {
      this.#paintTimer ??= window.setTimeout(() => this.#paint(), PAINT_MS);
    }
  }

  #paint(): void {
    window.clearTimeout(this.#paintTimer);
    this.#paintTimer = undefined;
    if (this.#unpainted.length > 0) {
      this.#add(this.#unpainted.splice(0), this.isAtEnd ? 'newest' : 'oldest');
    }
  }

  #add(added: Row[], keep: 'oldest' | 'newest'): void {
    const { rows, hasDropped } = addRows(this.view.rows, added, keep);
    if (hasDropped && keep === 'oldest') {
      this.#following.abort();
      this.#unpainted = [];
      this.#set({ rows, hasNewer: true, status: 'paused' });
    } else {
      this.#set({ rows, hasOlder: this.view.hasOlder || hasDropped });
    }
  }

  /** Takes in the notices, and gives the rows. */
  #digest(events: LogEvent[]): Row[] {
    return events.flatMap(event => {
      if (isLogLine(event)) {
        return rowOf(event);
      }
      if (event.notice === 'sources') {
        this.#setSources(event.sources, event.problems);
      } else if (event.notice === 'empty') {
        this.#set({ whyEmpty: event.text });
      } else if (event.notice === 'gap' && event.pod && event.time) {
        const {
          time,
          cluster = '',
          namespace = '',
          pod,
          container = '',
          text: message,
        } = event;
        return rowOf(
          { time, cluster, namespace, pod, container, message },
          true,
        );
      }
      return [];
    });
  }

  #setSources(sources: LogSource[], errors: string[]): void {
    // A page of older lines knows nothing of the latest.
    const known = new Map(
      this.view.sources.map(s => [logSourceKey(s), s.lastTime ?? '']),
    );
    const latest = sources.map(source => ({
      ...source,
      lastTime: [source.lastTime, known.get(logSourceKey(source))]
        .filter(Boolean)
        .sort()
        .at(-1),
    }));
    this.#set({ sources: latest, errors });
  }

  #set(change: Partial<LogView>): void {
    this.view = { ...this.view, ...change };
    this.#listeners.forEach(listener => listener());
  }
}

function readyIn(events: LogEvent[]): { hasMore: boolean } | undefined {
  return events.find(event => 'hasMore' in event);
}
