import { addSeconds, LogRecord } from './parseRecord';

/** The portal resumes after a line that is less than two seconds past `since`, so it must be sent that line. */
const ALL_MARKED_SECONDS = 3;
const MAX_OWED = 1000;

/**
 * Writes lines as a kubelet does with `timestamps=true`.
 *
 * The portal knows a line by its time and its count among neighbours of that time, and knows how far it has read by the
 * last line that it got. A search must change neither. So a line that does not match is either left out or, where it
 * bears on those, sent as a mark: its time, with no text. That is why a search that matches an empty line is not run here.
 */
export class LineWriter {
  /** The latest time of any line so far. */
  latest = '';
  readonly #allMarkedUntil: string;
  #output = '';
  #sent = { time: '', latest: '' };
  /** The run of consecutive lines with the same time that the last line belongs to. */
  #group = { time: '', timeBefore: '', owed: 0, hasBegun: false };

  constructor(
    private readonly since = '',
    private readonly matches?: (text: string) => boolean,
  ) {
    this.#allMarkedUntil = since && addSeconds(since, ALL_MARKED_SECONDS);
  }

  /** Whether lines that do not match can be skipped without being added. */
  get mayPassOver(): boolean {
    return this.latest > this.#allMarkedUntil;
  }

  add({ time, text, endsLine }: LogRecord): void {
    if (time < this.since) {
      return;
    }
    const isWanted = !this.matches || this.matches(text);
    if (!isWanted && !endsLine) {
      return;
    }
    if (time !== this.#group.time) {
      const timeBefore = this.#group.time;
      this.#group = { time, timeBefore, owed: 0, hasBegun: false };
    }
    const isFirst = !this.latest;
    this.latest = time > this.latest ? time : this.latest;
    if (isWanted) {
      this.#sendMarks();
      this.#send(time, endsLine ? `${text}\n` : text);
    } else if (
      ++this.#group.owed >= MAX_OWED ||
      isFirst ||
      time < this.#allMarkedUntil
    ) {
      this.#sendMarks();
    }
  }

  /** What `add` would send for a line that has no newline. */
  preview({ time, text }: LogRecord): Buffer | undefined {
    return time >= this.since && (!this.matches || this.matches(text))
      ? Buffer.from(`${time} ${text}`, 'latin1')
      : undefined;
  }

  /** Sends any pending marks, which tell the portal how far the log has been read. */
  markProgress(): void {
    if (this.#group.owed > 0) {
      this.#sendMarks();
    }
  }

  take(): Buffer {
    const bytes = Buffer.from(this.#output, 'latin1');
    this.#output = '';
    return bytes;
  }

  #sendMarks(): void {
    const group = this.#group;
    if (!group.hasBegun) {
      group.hasBegun = true;
      // The portal stops looking for its place at a line that is later than any that it knows.
      if (this.latest > group.time && this.latest > this.#sent.latest) {
        this.#send(this.latest, '\n');
      }
      // Two groups of one time would be counted as one, with nothing between them.
      if (this.#sent.time === group.time) {
        this.#send(group.timeBefore, '\n');
      }
    }
    for (; group.owed > 0; group.owed--) {
      this.#send(group.time, '\n');
    }
  }

  #send(time: string, text: string): void {
    this.#output += `${time} ${text}`;
    this.#sent.time = time;
    this.#sent.latest = time > this.#sent.latest ? time : this.#sent.latest;
  }
}
