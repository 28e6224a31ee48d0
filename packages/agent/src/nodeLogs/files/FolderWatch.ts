import { FSWatcher, watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { log, messageOf } from '../../log';

/** Notifications can be lost, and a node can run out of watches. */
const POLL_MS = 1000;
/** So that a busy container's lines go out in batches. */
const GATHER_MS = 20;

/** Says when a folder's files may have changed. */
export class FolderWatch {
  readonly #watcher: FSWatcher | undefined;
  /** What happened before the watch began is not known. */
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
