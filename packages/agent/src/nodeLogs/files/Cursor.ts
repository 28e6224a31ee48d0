import { LogFile } from './LogFile';

/** Runtimes cut lines into records of 16 KiB, unless they are told not to. */
const MAX_RECORD_BYTES = 2 * 1024 * 1024;
const NEWLINE = 0x0a;

/** A place in a file, from which it is read in blocks of whole records. */
export class Cursor {
  /** What has been read after the last newline. */
  rest = Buffer.alloc(0);

  constructor(
    readonly file: LogFile,
    public offset: number,
    private readonly blockBytes: number,
  ) {}

  /** Yields blocks up to the file's current end. Call it again to continue. */
  async *blocks(): AsyncGenerator<Buffer> {
    for await (const bytes of this.file.bytes(this.offset, this.blockBytes)) {
      this.offset += bytes.length;
      const first = bytes.indexOf(NEWLINE);
      const room = MAX_RECORD_BYTES - this.rest.length;
      const head = bytes.subarray(0, Math.min(room, first < 0 ? room : first));
      if (first >= 0) {
        const end = bytes.lastIndexOf(NEWLINE) + 1;
        const block = [this.rest, head, bytes.subarray(first, end)];
        this.rest = Buffer.from(bytes.subarray(end));
        yield Buffer.concat(block);
      } else if (room > 0) {
        this.rest = Buffer.concat([this.rest, head]);
      }
    }
  }
}
