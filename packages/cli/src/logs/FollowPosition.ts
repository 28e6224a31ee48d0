import {
  isLogLine,
  LogEvent,
  LogPlace,
  logPlaceOf,
  LogQuery,
  logSourceKey,
} from '@periscope/plugin-periscope-common';

/** Far more containers than one request reads, and few enough for the request's body. */
const MAX_PLACES = 500;

/** How far a followed log has been printed, so that another request can go on without a repeat. */
export class FollowPosition {
  /** Each container's last line. The containers that have not been seen for longest come first. */
  readonly #places = new Map<string, LogPlace>();
  readonly #startedAt = new Date().toISOString();
  #firstTime: string | undefined;
  #isReady = false;

  constructor(private readonly first: LogQuery) {}

  get query(): LogQuery {
    const { tail, ...rest } = this.first;
    if (!this.#isReady && !this.#firstTime) {
      return this.first;
    }
    // A container without a place has had no line since the first of the tail.
    const since =
      tail === undefined
        ? rest.since
        : (this.#firstTime ?? (tail === 0 ? this.#startedAt : rest.since));
    return { ...rest, since, resume: [...this.#places.values()] };
  }

  advance(event: LogEvent): void {
    if (isLogLine(event)) {
      this.#firstTime ??= event.time;
      this.#keep(logPlaceOf(event));
    } else if (event.notice === 'ready') {
      this.#isReady = true;
    } else if (event.notice === 'sources') {
      // A quiet container that still exists must outlast the pods that have gone.
      event.sources
        .flatMap(source => this.#places.get(logSourceKey(source)) ?? [])
        .forEach(place => this.#keep(place));
    }
  }

  #keep(place: LogPlace): void {
    this.#places.delete(place.source);
    this.#places.set(place.source, place);
    if (this.#places.size > MAX_PLACES) {
      const [oldest] = this.#places.keys();
      this.#places.delete(oldest);
    }
  }
}
