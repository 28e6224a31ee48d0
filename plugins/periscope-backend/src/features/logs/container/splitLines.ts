import { Readable } from 'node:stream';
import { HttpError } from '../../../core/util/HttpError';
import { LineSplitter, RawLine } from './LineSplitter';

/** For a log that is not followed. */
const STALL_MS = 30_000;

/** The lines of a log's body, a batch for each chunk. Throws if the connection breaks. */
export async function* splitLines(
  body: Readable,
  cluster: string,
  isFollowed: boolean,
): AsyncGenerator<RawLine[]> {
  const splitter = new LineSplitter();
  let isWaiting = true;
  const stall = isFollowed
    ? undefined
    : setTimeout(() => isWaiting && body.destroy(), STALL_MS);
  try {
    for await (const chunk of body) {
      isWaiting = false;
      yield splitter.push(chunk);
      isWaiting = true;
      stall?.refresh();
    }
  } catch {
    throw new HttpError(
      502,
      `The connection to ${cluster} broke, or fell silent.`,
    );
  } finally {
    clearTimeout(stall);
  }
  const rest = splitter.rest();
  yield rest ? [rest] : [];
}
