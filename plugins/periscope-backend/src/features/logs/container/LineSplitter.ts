import { StringDecoder } from 'node:string_decoder';
import { toLogTime } from '../logTime';

export const MAX_LINE_BYTES = 1024 * 1024;
/** The longest timestamp, and its space. */
const MAX_PREFIX_BYTES = 36;
const NEWLINE = 0x0a;

export interface RawLine {
  /** Undefined for what the kubelet says itself, in a 200, when it cannot read the log. */
  time: string | undefined;
  message: string;
  cut?: true;
  partial?: true;
}

/** Cuts a log with timestamps into lines, wherever its chunks end. It holds at most one line's limit. */
export class LineSplitter {
  #held: Buffer[] = [];
  #heldBytes = 0;

  push(chunk: Buffer): RawLine[] {
    const lines: RawLine[] = [];
    // No line within one piece is too long, so most need no counting.
    for (let at = 0; at < chunk.length; at += MAX_LINE_BYTES) {
      this.#split(chunk.subarray(at, at + MAX_LINE_BYTES), lines);
    }
    return lines;
  }

  /** What came after the last newline. */
  rest(): RawLine | undefined {
    return this.#heldBytes > 0 ? { ...this.#take(), partial: true } : undefined;
  }

  #split(piece: Buffer, lines: RawLine[]): void {
    const last = piece.lastIndexOf(NEWLINE);
    let start = 0;
    if (last >= 0 && this.#heldBytes > 0) {
      start = piece.indexOf(NEWLINE) + 1;
      this.#hold(piece.subarray(0, start - 1));
      lines.push(this.#take());
    }
    if (start <= last) {
      for (const text of piece.toString('utf8', start, last).split('\n')) {
        lines.push(parse(text));
      }
    }
    this.#hold(piece.subarray(last + 1));
  }

  #hold(bytes: Buffer): void {
    const room = MAX_PREFIX_BYTES + MAX_LINE_BYTES + 1 - this.#heldBytes;
    if (room > 0 && bytes.length > 0) {
      this.#held.push(bytes.subarray(0, room));
      this.#heldBytes += Math.min(room, bytes.length);
    }
  }

  #take(): RawLine {
    const bytes = Buffer.concat(this.#held);
    this.#held = [];
    this.#heldBytes = 0;
    const end =
      bytes.subarray(0, MAX_PREFIX_BYTES).indexOf(' ') + 1 + MAX_LINE_BYTES;
    return bytes.length > end
      ? // A decoder holds back the character that the cut goes through.
        {
          ...parse(new StringDecoder().write(bytes.subarray(0, end))),
          cut: true,
        }
      : parse(bytes.toString());
  }
}

function parse(text: string): RawLine {
  const space = text.indexOf(' ');
  const time =
    space > 0 && space < MAX_PREFIX_BYTES
      ? toLogTime(text.slice(0, space))
      : undefined;
  return { time, message: time ? text.slice(space + 1) : text };
}
