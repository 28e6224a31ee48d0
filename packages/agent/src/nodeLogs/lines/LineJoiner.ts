import { LogRecord, parseRecord } from './parseRecord';

/** The longest line that the portal keeps. One more byte is sent, which tells the portal that the line was longer. */
export const MAX_LINE_BYTES = 1024 * 1024;

/** stdout and stderr are timestamped separately, so a block's latest record need not be its last. */
const MIN_RECORDS_READ = 16;
const NEWLINE = 0x0a;

/** Joins pieces into lines as the kubelet does: in the file's order, and with the time of the first. */
export class LineJoiner {
  /** A line whose last piece has not been read yet. */
  pending: LogRecord | undefined;

  constructor(private readonly onLine: (line: LogRecord) => void) {}

  /** Takes whole records, each with its newline. */
  addAll(block: Buffer): void {
    for (const record of block.toString('latin1').split('\n')) {
      this.add(parseRecord(record));
    }
  }

  /** Skips a block whose lines are not wanted. Only its end is parsed, as far back as it affects the next block. */
  passOver(block: Buffer): void {
    this.addAll(this.pending ? block : block.subarray(startOfEnd(block)));
  }

  add(record: LogRecord | undefined): void {
    if (!record) {
      return;
    }
    const { time, text: before } = this.pending ?? { ...record, text: '' };
    const room = MAX_LINE_BYTES + 1 - before.length;
    const text = before + record.text.slice(0, room);
    const line = { time, text, endsLine: record.endsLine };
    this.pending = line.endsLine ? undefined : line;
    if (line.endsLine) {
      this.onLine(line);
    }
  }
}

/** The start of a whole line that is followed by one with another time. From there on, lines of one time can be counted. */
function startOfEnd(block: Buffer): number {
  const later: Array<LogRecord & { start: number }> = [];
  for (let end = block.length - 1; end > 0;) {
    const start = block.lastIndexOf(NEWLINE, end - 1) + 1;
    const record = parseRecord(block.toString('latin1', start, end));
    end = start - 1;
    if (record) {
      const [afterNext, next] = later.slice(-2);
      if (
        later.length >= MIN_RECORDS_READ &&
        record.endsLine &&
        next.endsLine &&
        next.time !== afterNext.time
      ) {
        return next.start;
      }
      later.push({ ...record, start });
    }
  }
  return 0;
}
