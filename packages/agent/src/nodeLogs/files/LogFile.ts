import { constants, FileHandle, open, readlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { RequestError } from '../RequestError';

const HEAD_BYTES = 1024;

/** An open log file, which stays readable when it is renamed or deleted. Offsets are those of its uncompressed bytes. */
export class LogFile {
  /** `path` must be real: no part of it may be a link. */
  static async open(path: string): Promise<LogFile> {
    const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = constants;
    const handle = await open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    try {
      const stats = await handle.stat({ bigint: true });
      // A folder on the way may have been swapped for a link since it was checked.
      const opened =
        process.platform === 'linux'
          ? await readlink(`/proc/self/fd/${handle.fd}`)
          : path;
      if (!stats.isFile() || dirname(opened) !== dirname(path)) {
        throw new RequestError(404, 'The log is not a file in the log folder.');
      }
      return new LogFile(handle, stats.ino, path.endsWith('.gz'));
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  private constructor(
    private readonly handle: FileHandle,
    readonly inode: bigint,
    readonly isCompressed: boolean,
  ) {}

  async sizeOnDisk(): Promise<number> {
    return (await this.handle.stat()).size;
  }

  async isDeleted(): Promise<boolean> {
    return (await this.handle.stat()).nlink === 0;
  }

  /** Yields the bytes from `start` to the file's current end. */
  async *bytes(start: number, blockBytes: number): AsyncGenerator<Buffer> {
    if (!this.isCompressed) {
      yield* this.#onDisk(start, blockBytes);
      return;
    }
    const gunzip = createGunzip({ chunkSize: blockBytes });
    // An error reaches the loop below.
    pipeline(this.#onDisk(0, blockBytes), gunzip, () => {});
    let offset = 0;
    for await (const block of gunzip as AsyncIterable<Buffer>) {
      if (offset + block.length > start) {
        yield block.subarray(Math.max(0, start - offset));
      }
      offset += block.length;
    }
  }

  async slice(start: number, length: number): Promise<Buffer> {
    let bytes = Buffer.alloc(0);
    for await (const block of this.bytes(start, length)) {
      bytes = Buffer.concat([bytes, block]);
      if (bytes.length >= length) {
        break;
      }
    }
    return bytes.subarray(0, length);
  }

  /** Returns the first records, whose times identify the file even after it has been compressed. */
  head(): Promise<Buffer> {
    return this.slice(0, HEAD_BYTES);
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  async *#onDisk(start: number, blockBytes: number): AsyncGenerator<Buffer> {
    const size = await this.sizeOnDisk();
    for (let at = start; at < size;) {
      const block = Buffer.allocUnsafe(Math.min(blockBytes, size - at));
      const { bytesRead } = await this.handle.read(block, 0, block.length, at);
      if (bytesRead === 0) {
        return;
      }
      at += bytesRead;
      yield block.subarray(0, bytesRead);
    }
  }
}

export async function closeAll(files: LogFile[]): Promise<void> {
  await Promise.all(files.map(file => file.close()));
}
