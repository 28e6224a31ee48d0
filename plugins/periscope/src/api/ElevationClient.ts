import {
  BorrowStatus,
  GrantPage,
  GrantRequest,
  GrantStep,
} from '@periscope/plugin-periscope-common';
import { Backend } from './Backend';
import { describeFailure } from './describeFailure';
import { ElevationApi, ElevationState } from './ElevationApi';
import { withQuery } from './paths';

/** While the user waits for a decision, or has a grant that may be revoked. */
const WATCHFUL_INTERVAL_MS = 3000;
const IDLE_INTERVAL_MS = 30_000;
/** A screen that opens gets an answer no older than this. */
const FRESH_MS = 3000;
const PAGE_SIZE = 20;

/** One poll serves all of a page's controls. */
export class ElevationClient implements ElevationApi {
  #current: ElevationState = { skewMs: 0 };
  readonly #listeners = new Set<() => void>();
  #timer: number | undefined;
  #polledAt = -Infinity;
  #polls = 0;

  constructor(private readonly backend: Backend) {}

  current = (): ElevationState => this.#current;

  subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    const isOff = this.#current.status?.isOn === false;
    if (!isOff && performance.now() - this.#polledAt > FRESH_MS) {
      void this.refresh();
    }
    return () => void this.#listeners.delete(listener);
  };

  async refresh(): Promise<void> {
    const poll = ++this.#polls;
    this.#polledAt = performance.now();
    window.clearTimeout(this.#timer);
    const next = await this.backend.get<BorrowStatus>('borrow').then(
      status => ({ status, skewMs: Date.parse(status.now) - Date.now() }),
      error => ({ ...this.#current, failure: describeFailure(error) }),
    );
    if (poll === this.#polls) {
      this.#current = next;
      this.#listeners.forEach(listener => listener());
      this.#schedule();
    }
  }

  grants(cursor: string | undefined, signal?: AbortSignal): Promise<GrantPage> {
    return this.backend.get(
      withQuery('borrow/grants', { limit: PAGE_SIZE, cursor }),
      signal,
    );
  }

  requestAccess(request: GrantRequest): Promise<void> {
    return this.#post('borrow/grants', request);
  }

  takeStep(id: string, step: GrantStep, note: string): Promise<void> {
    return this.#post(`borrow/grants/${encodeURIComponent(id)}/${step}`, {
      note,
    });
  }

  #schedule(): void {
    const { status, skewMs } = this.#current;
    if (status?.isOn === false) {
      return;
    }
    const own = status?.own ?? [];
    const untilEnds = own
      .map(({ endsAt }) => Date.parse(endsAt) - skewMs - Date.now())
      .filter(ms => ms > 0);
    this.#timer = window.setTimeout(
      () => {
        if (document.hidden) {
          this.#schedule();
        } else if (this.#listeners.size > 0) {
          void this.refresh();
        } else {
          this.#polledAt = -Infinity;
        }
      },
      Math.min(
        own.length > 0 ? WATCHFUL_INTERVAL_MS : IDLE_INTERVAL_MS,
        ...untilEnds,
      ),
    );
  }

  async #post(path: string, body: object): Promise<void> {
    try {
      await this.backend.post(path, body);
    } finally {
      // After an error too, which often means that another approver decided first.
      await this.refresh();
    }
  }
}
