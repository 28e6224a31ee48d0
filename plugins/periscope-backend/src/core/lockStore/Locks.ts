import { LoggerService } from '@backstage/backend-plugin-api';
import { Lock } from '@periscope/plugin-periscope-common';
import { User } from '../identity/UserResolver';
import { withDeadline } from '../util/withDeadline';
import { LockStore } from './LockStore';

const READ_INTERVAL_MS = 500;
/** After this, the next read goes ahead on another connection. */
const READ_PATIENCE_MS = 1000;
const MAX_READS_AT_ONCE = 3;

export type Lockable = Pick<User, 'ref' | 'groups' | 'leftOut'>;

interface Watcher {
  user: Lockable;
  onLock(lock: Lock): void;
}

/**
 * This replica's copy of the locks, so that no call waits for the database. During a database outage, all locks stay in
 * force.
 */
export class Locks {
  #bySubject = new Map<string, Lock>();
  /** When the latest successful read began, by a monotonic clock. */
  #readAt = -Infinity;
  #ids = '';
  readonly #watchers = new Set<Watcher>();
  #timer: NodeJS.Timeout | undefined;
  #openReads = 0;
  #isFailing = false;

  constructor(
    readonly store: LockStore,
    private readonly logger: LoggerService,
  ) {}

  /** Rejects if the locks cannot be read, since a replica without them would admit locked users. */
  async start(): Promise<void> {
    await this.#read();
    this.#timer = setInterval(() => {
      if (this.#openReads < MAX_READS_AT_ONCE) {
        void this.refresh();
      }
    }, READ_INTERVAL_MS).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  /** A group that `groupsFrom` leaves out gives no access, but its lock still holds. */
  on({ ref, groups, leftOut }: Lockable): Lock | undefined {
    if (this.#bySubject.size === 0) {
      return undefined;
    }
    const subject = [ref, ...groups, ...leftOut].find(one =>
      this.#bySubject.has(one),
    );
    return subject ? this.#bySubject.get(subject) : undefined;
  }

  /** Calls back once, when the user is locked or soon if they already are. Gives a function that stops watching. */
  watch(user: Lockable, onLock: (lock: Lock) => void): () => void {
    const watcher = { user, onLock };
    this.#watchers.add(watcher);
    queueMicrotask(() => this.#check(watcher));
    return () => void this.#watchers.delete(watcher);
  }

  /** Never rejects. */
  async refresh(): Promise<void> {
    try {
      await withDeadline(this.#read(), READ_PATIENCE_MS);
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) {
        this.logger.warn(
          `Cannot read the locks. Those that are known stay in force until they can be read: ${error}`,
        );
      }
      this.#isFailing = true;
    }
  }

  async #read(): Promise<void> {
    const startedAt = performance.now();
    this.#openReads++;
    const locks = await this.store.inForce().finally(() => this.#openReads--);
    const ids = locks.map(({ id }) => id).join();
    // A slow read must not undo what a later one found.
    if (startedAt < this.#readAt) {
      return;
    }
    this.#readAt = startedAt;
    if (ids !== this.#ids) {
      this.#ids = ids;
      this.#bySubject = new Map(
        locks.toReversed().map(lock => [lock.subject, lock]),
      );
      this.#watchers.forEach(watcher => this.#check(watcher));
    }
  }

  #check(watcher: Watcher): void {
    const lock = this.on(watcher.user);
    if (lock && this.#watchers.delete(watcher)) {
      watcher.onLock(lock);
    }
  }
}
