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
  { cluster, user }: Reading,
  body: Readable,
): Promise<Buffer> {
  const timer = setTimeout(() => body.destroy(), READ_DEADLINE_MS);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of body) {
      if (size + chunk.length > MAX_ANSWER_BYTES) {
        throw new RangeError();
      }
      arriving.take(user, chunk.length);
      size += chunk.length;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks, size);
  } catch (error) {
    throw error instanceof HttpError
      ? error
      : new UnreachableError(cluster.name, {
          what: `its answer was cut off, too slow, or larger than ${MAX_ANSWER_BYTES >> 20} MiB`,
        });
  } finally {
    clearTimeout(timer);
    arriving.giveBack(user, size);
  }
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
