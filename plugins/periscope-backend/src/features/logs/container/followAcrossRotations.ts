import { RawLine } from './LineSplitter';

/** A kubelet rotates a log at most once in 3 seconds, so a skipped file leaves at least this much between two lines. */
const MIN_JUMP_MS = 2500;
/** A line that arrives sooner than this after it was written shows that the kubelet's reader is not a file behind. */
const MAX_LAG_MS = 2000;
/** A kubelet's reader has reached the end of its first file by then, unless its lines are late. */
const START_MS = 5000;
/** A file is rotated soon after the line that fills it: within 10 seconds, by default. */
const MAX_ROTATION_DELAY_MS = 60_000;

/** The kubelet has left out a part of the log, or is reading a file that is no longer written. */
export class SkippedFileError extends Error {}

/**
 * Passes on a log that a kubelet follows, up to where the kubelet goes wrong without saying so.
 *
 * At the end of a rotated file, a kubelet opens whichever file is current, once for each rotation that it has been told
 * of. So a reader that is two rotations behind skips files, and then repeats one. It is told of no rotation before it
 * first reaches the end of a file, so it also skips the file that began meanwhile. Both leave a pause in the log, after a
 * line that came late or at the start. A quiet container has such pauses too, so the log's current file is looked at.
 *
 * @param firstTimeInFile - Gives the time of the first line of the file that is current now, if it has any.
 */
export async function* followAcrossRotations(
  batches: AsyncIterator<RawLine[]>,
  firstTimeInFile: () => Promise<string | undefined>,
): AsyncGenerator<RawLine[]> {
  const openedMs = Date.now();
  /** How far the node's clock is known to be ahead of ours. */
  let skewMs = 0;
  /** The last line, if a pause after it would be suspect. */
  let doubtful: string | undefined;
  const verify = async (time: string): Promise<void> => {
    doubtful = undefined;
    const first = await firstTimeInFile();
    if (first === undefined || first > time) {
      throw new SkippedFileError();
    }
  };

  for (;;) {
    const next = batches.next();
    if (doubtful && (await staysPending(next, MIN_JUMP_MS))) {
      await verify(doubtful);
    }
    const { done, value: lines } = await next;
    if (done) {
      return;
    }
    const arrivedMs = Date.now();
    let [from, second, secondMs] = [0, '', 0];
    for (const [index, { time }] of lines.entries()) {
      if (time === undefined) {
        break;
      }
      // Parsing each line's time would be the slowest step of a busy log.
      if (!second || !time.startsWith(second)) {
        second = time.slice(0, 19);
        secondMs = Date.parse(`${second}Z`);
        const nowMs = Date.parse(time);
        if (
          doubtful &&
          nowMs - Date.parse(doubtful) >= MIN_JUMP_MS &&
          nowMs - skewMs > openedMs
        ) {
          yield lines.slice(from, index);
          from = index;
          await verify(doubtful);
        }
      }
      const writtenMs = secondMs + Number(time.slice(20, 23));
      skewMs = Math.max(skewMs, writtenMs - arrivedMs);
      const ourMs = writtenMs - skewMs;
      const isSuspect =
        ourMs > openedMs - MAX_ROTATION_DELAY_MS &&
        (ourMs < openedMs + START_MS || arrivedMs - ourMs > MAX_LAG_MS);
      doubtful = isSuspect ? time : undefined;
    }
    yield lines.slice(from);
  }
}

function staysPending(work: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise(resolve => {
    const timer = setTimeout(resolve, ms, true);
    const settle = (): void => {
      clearTimeout(timer);
      resolve(false);
    };
    work.then(settle, settle);
  });
}
