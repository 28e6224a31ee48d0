import { promisify } from 'node:util';
import { createGunzip, gunzip, gunzipSync } from 'node:zlib';
import pLimit from 'p-limit';
import { BadRecordError } from './BadRecordError';

const MAX_RECORD_BYTES = 64 * 1024 * 1024;
/** Nearly every record is smaller, and takes less time to unzip than to hand to another thread. */
const SMALL_RECORD_BYTES = 1024 * 1024;

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b, 0x08]);

/** For the whole process, so that many readers cannot each be unzipping 64 MiB. */
const oneLargeRecord = pLimit(1);

/** A record's JSON. Early versions of Helm did not compress it. */
export async function unzipRecord(bytes: Buffer): Promise<Buffer> {
  if (!bytes.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC)) {
    return bytes;
  }
  try {
    // The size that the file states is only a hint, with which one buffer is enough.
    const chunkSize =
      Math.min(bytes.readUInt32LE(bytes.length - 4), SMALL_RECORD_BYTES) + 64;
    return gunzipSync(bytes, {
      maxOutputLength: SMALL_RECORD_BYTES,
      chunkSize,
    });
  } catch {
    return oneLargeRecord(unzipLarge, bytes);
  }
}

async function unzipLarge(bytes: Buffer): Promise<Buffer> {
  let size = 0;
  try {
    // The content is measured first and discarded, since the size that a gzip file states cannot be trusted.
    for await (const chunk of createGunzip({ chunkSize: 256 * 1024 }).end(
      bytes,
    )) {
      size += chunk.length;
      if (size > MAX_RECORD_BYTES) {
        break;
      }
    }
  } catch {
    throw new BadRecordError('its gzip data is damaged or cut short');
  }
  if (size > MAX_RECORD_BYTES) {
    throw new BadRecordError(
      `it unzips to more than ${MAX_RECORD_BYTES >> 20} MiB`,
    );
  }
  return promisify(gunzip)(bytes, { chunkSize: size + 64 });
}
