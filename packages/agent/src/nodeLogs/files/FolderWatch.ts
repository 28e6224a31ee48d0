import { FSWatcher, watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { log, messageOf } from '../../log';

/** Notifications can be lost, and a node can run out of watches. */
export const POLL_MS = 1000;
/** A short delay, so that a busy container's lines are sent in batches. */
const GATHER_MS = 20;

/** Says when a folder's files may have changed. */
export class FolderWatch {
  readonly #watcher: FSWatcher | undefined;
  /** Starts as true, because files may have changed before the watch began. */
  #hasChanged = true;
  #wake: (() => void) | undefined;

  constructor(dir: string) {
    const warn = (error: unknown): void =>
      log('warn', `Polling a log that cannot be watched: ${messageOf(error)}`);
    try {
      this.#watcher = watch(dir, () => {
        this.#hasChanged = true;
        this.#wake?.();
      }).on('error', warn);
    } catch (error) {
      warn(error);
    }
  }

  async change(): Promise<void> {
    if (!this.#hasChanged) {
      let poll: NodeJS.Timeout | undefined;
      await new Promise<void>(resolve => {
        this.#wake = resolve;
        poll = setTimeout(resolve, POLL_MS);
      });
      clearTimeout(poll);
    }
    await sleep(GATHER_MS);
    this.#hasChanged = false;
  }

  close(): void {
    this.#watcher?.close();
  }
}
