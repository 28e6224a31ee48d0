import { compareLogLines, LogLine } from '@periscope/plugin-periscope-common';

/**
 * The limit for one container. It is not read further until its lines are sent, so its connection slows down with the
 * client.
 */
const MAX_WAITING_CHARACTERS = 128 * 1024;
const MAX_HOLDS = 10;
const LINE_OVERHEAD = 100;
const MAX_BATCH_CHARACTERS = 256 * 1024;

export interface Batch {
  lines: LogLine[];
  /** The time of the last line that was read, which a search may have left out. */
  through: string;
}

interface Lane {
  /** Each with the time at which it came. */
  batches: Array<{ lines: LogLine[]; atMs: number }>;
  /** The next line's place in the first batch. */
  index: number;
  characters: number;
  through: string;
  heardAtMs: number;
  onRoom?: () => void;
}

/**
 * Merges containers' lines by time. A line goes out once no container can have an earlier one. While following, a
 * quiet container cannot say that, so there a line waits for it for `holdMs` at most.
 */
export class Merger {
  /** The lanes that have lines waiting, latest first. */
  readonly #ready: Lane[] = [];
  readonly #open = new Set<Lane>();
  #onChange: (() => void) | undefined;
  #isClosed = false;

  constructor(private readonly holdMs: number = Infinity) {}

  get isDrained(): boolean {
    return this.#open.size === 0 && this.#ready.length === 0;
  }

  /** The source must not throw. */
  async add(source: AsyncIterable<Batch>): Promise<void> {
    const lane: Lane = {
      batches: [],
      index: 0,
      characters: 0,
      through: '',
      heardAtMs: performance.now(),
    };
    this.#open.add(lane);
    for await (const { lines, through } of source) {
      lane.through = through;
      lane.heardAtMs = performance.now();
      if (lines.length > 0) {
        lane.characters += lines.reduce((sum, line) => sum + sizeOf(line), 0);
        if (lane.batches.push({ lines, atMs: lane.heardAtMs }) === 1) {
          this.#enqueue(lane);
        }
      }
      this.wake();
      if (isFull(lane) && !this.#isClosed) {
        await new Promise<void>(resolve => (lane.onRoom = resolve));
      }
      if (this.#isClosed) {
        break;
      }
    }
    this.#open.delete(lane);
    this.wake();
  }

  /** The lines that may go out now. If there are none, it first waits for a change, or for `maxWaitMs`. */
  async take(maxWaitMs: number): Promise<LogLine[]> {
    const lines = this.#takeReady();
    if (lines.length > 0) {
      return lines;
    }
    const waitMs = this.#ready.length > 0 ? this.holdMs / 5 : Infinity;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>(resolve => {
      this.#onChange = resolve;
      timer = setTimeout(resolve, Math.min(waitMs, maxWaitMs));
    });
    clearTimeout(timer);
    // What other connections bring in this same turn then shares the batch.
    await new Promise(setImmediate);
    return this.#takeReady();
  }

  /** Ends a `take` that is waiting. */
  wake(): void {
    this.#onChange?.();
  }

  close(): void {
    this.#isClosed = true;
    this.#open.forEach(lane => lane.onRoom?.());
  }

  #takeReady(): LogLine[] {
    const heldSinceMs = performance.now() - this.holdMs;
    const overdueSinceMs = performance.now() - this.holdMs * MAX_HOLDS;
    // The earliest time that a container with no waiting lines could still send: among active containers, and among all.
    let busyFloor: string | undefined;
    let floor: string | undefined;
    const noteEmpty = ({ through, heardAtMs }: Lane): void => {
      floor = earlier(floor, through);
      busyFloor =
        heardAtMs > heldSinceMs ? earlier(busyFloor, through) : busyFloor;
    };
    this.#open.forEach(lane => lane.batches.length === 0 && noteEmpty(lane));
    const isPressed = this.#ready.some(isFull);

    const lines: LogLine[] = [];
    for (let size = 0; size < MAX_BATCH_CHARACTERS && this.#ready.length > 0;) {
      const lane = this.#ready[this.#ready.length - 1];
      const [batch] = lane.batches;
      const line = batch.lines[lane.index];
      const hasWaited = isPressed || batch.atMs <= heldSinceMs;
      const limit = hasWaited ? busyFloor : floor;
      // A node whose clock is behind would otherwise delay all others by as much.
      const isOverdue = !isPressed && batch.atMs <= overdueSinceMs;
      if (limit !== undefined && line.time >= limit && !isOverdue) {
        break;
      }
      lines.push(line);
      size += sizeOf(line);
      lane.characters -= sizeOf(line);
      if (lane.onRoom && !isFull(lane)) {
        // The lane was held back, which must not count as being quiet.
        lane.heardAtMs = performance.now();
        lane.onRoom();
        lane.onRoom = undefined;
      }
      this.#ready.pop();
      if (++lane.index === batch.lines.length) {
        lane.batches.shift();
        lane.index = 0;
      }
      if (lane.batches.length > 0) {
        this.#enqueue(lane);
      } else if (this.#open.has(lane)) {
        noteEmpty(lane);
      }
    }
    return lines;
  }

  #enqueue(lane: Lane): void {
    const line = nextOf(lane);
    let [low, high] = [0, this.#ready.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareLogLines(nextOf(this.#ready[middle]), line) > 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    this.#ready.splice(low, 0, lane);
  }
}

function nextOf({ batches, index }: Lane): LogLine {
  return batches[0].lines[index];
}

function sizeOf({ message }: LogLine): number {
  return message.length + LINE_OVERHEAD;
}

function isFull({ characters }: Lane): boolean {
  return characters >= MAX_WAITING_CHARACTERS;
}

function earlier(a: string | undefined, b: string): string {
  return a !== undefined && a < b ? a : b;
}
