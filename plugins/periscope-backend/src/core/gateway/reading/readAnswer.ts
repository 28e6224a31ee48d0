import { Json } from '@periscope/plugin-periscope-common';
import { Readable } from 'node:stream';
import { ByteBudget } from '../../util/ByteBudget';
import { FairQueue } from '../../util/FairQueue';
import { HttpError } from '../../util/HttpError';
import {
  parseInSlices,
  SLICE_LENGTH,
  TooMuchJsonError,
} from '../../util/json/parseInSlices';
import { UnreachableError } from '../UnreachableError';

const READ_DEADLINE_MS = 15_000;
const MAX_ANSWER_BYTES = 32 * 1024 * 1024;
const MAX_ANSWER_VALUES = 2_000_000;

// Both limits are for the whole process, since they bound its memory.
const arriving = new ByteBudget({
  perUser: 96 * 1024 * 1024,
  total: 384 * 1024 * 1024,
  what: 'answers from clusters',
});
const parsing = new FairQueue({
  running: 2,
  runningPerUser: 1,
  waitingPerUser: 1000,
  waitingBytesPerUser: 96 * 1024 * 1024,
  what: 'large answers from clusters',
});

interface Reading {
  cluster: { name: string };
  user: string;
}

/** The whole body of an answer that is not a stream. */
export async function readAnswer(
  reading: Reading,
  body: Readable,
): Promise<Buffer> {
  const read = await readIfSmall(reading, body);
  if (!Buffer.isBuffer(read)) {
    read.destroy();
    throw cutOff(reading);
  }
  return read;
}

/** Like `readAnswer`, but a body that is too large is given back as a stream, from its beginning. */
export async function readIfSmall(
  reading: Reading,
  body: Readable,
): Promise<Buffer | Readable> {
  const timer = setTimeout(() => body.destroy(), READ_DEADLINE_MS);
  const rest = body[Symbol.asyncIterator]();
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for (let next = await rest.next(); !next.done; next = await rest.next()) {
      const chunk: Buffer = next.value;
      chunks.push(chunk);
      if (size + chunk.length > MAX_ANSWER_BYTES) {
        return Readable.from(rejoined(chunks, rest)).once('close', () =>
          body.destroy(),
        );
      }
      arriving.take(reading.user, chunk.length);
      size += chunk.length;
    }
    return Buffer.concat(chunks, size);
  } catch (error) {
    body.destroy();
    throw error instanceof HttpError ? error : cutOff(reading);
  } finally {
    clearTimeout(timer);
    arriving.giveBack(reading.user, size);
  }
}

async function* rejoined(
  start: Buffer[],
  rest: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  yield* start.splice(0);
  yield* rest;
}

function cutOff({ cluster }: Reading): UnreachableError {
  return new UnreachableError(cluster.name, {
    what: `its answer was cut off, too slow, or larger than ${MAX_ANSWER_BYTES >> 20} MiB`,
  });
}

/** Parses an answer's JSON, a large one without holding the event loop. */
export async function parseAnswer(
  { cluster, user }: Reading,
  json: Buffer | string,
  parse: (text: string) => Json = JSON.parse,
): Promise<Json> {
  try {
    return json.length <= SLICE_LENGTH
      ? parse(String(json))
      : await parsing.run(
          user,
          () => parseInSlices(String(json), MAX_ANSWER_VALUES, parse),
          json.length,
        );
  } catch (error) {
    if (error instanceof HttpError) {
      throw error;
    }
    throw new UnreachableError(
      cluster.name,
      error instanceof TooMuchJsonError
        ? {
            what: `its answer is too large to read, since ${error.message}`,
            remedy: 'Ask for fewer objects',
          }
        : {
            what: 'its answer is not JSON',
            remedy:
              "Check that the cluster is registered with an API server's URL",
          },
    );
  }
}
