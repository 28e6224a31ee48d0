import { compareLogLines, LogLine } from '@periscope/plugin-periscope-common';

const MAX_CHARACTERS = 8 * 1024 * 1024;

/** Keeps the latest lines of all that it is given: `count` of them, or as many as fit in 8 Mi characters. */
export class LatestLines {
  /** Whether lines were dropped because of the size limit, not the count. */
  isShort = false;
  #lines: LogLine[] = [];
  #characters = 0;
  /** The latest line that was dropped. Keeping a line that is no later would leave a gap. */
  #floor: LogLine | undefined;

  constructor(private readonly count: number) {}

  get isFull(): boolean {
    return this.#lines.length >= this.count || this.isShort;
  }

  add(lines: LogLine[]): void {
    for (const line of lines) {
      this.#lines.push(line);
      this.#characters += line.message.length;
    }
    if (
      this.#lines.length > 2 * this.count ||
      this.#characters > 1.5 * MAX_CHARACTERS
    ) {
      this.#trim();
    }
  }

  addAll(other: LatestLines): void {
    this.add(other.lines());
    if (other.isShort) {
      this.isShort = true;
      this.#raiseFloor(other.#floor);
    }
  }

  /** Oldest first. */
  lines(): LogLine[] {
    this.#trim();
    return this.#lines;
  }

  #trim(): void {
    const floor = this.#floor;
    const sorted = this.#lines
      .filter(line => !floor || compareLogLines(line, floor) > 0)
      .sort(compareLogLines);
    let first = sorted.length;
    this.#characters = 0;
    while (first > 0 && sorted.length - first < this.count) {
      const { length } = sorted[first - 1].message;
      if (this.#characters + length > MAX_CHARACTERS) {
        this.isShort = true;
        break;
      }
      this.#characters += length;
      first--;
    }
    this.#raiseFloor(sorted[first - 1]);
    this.#lines = sorted.slice(first);
  }

  #raiseFloor(line: LogLine | undefined): void {
    if (line && (!this.#floor || compareLogLines(line, this.#floor) > 0)) {
      this.#floor = line;
    }
  }
}
