import { LogStatus } from '@periscope/agent';
import { Readable } from 'node:stream';
import { z } from 'zod';
import { toLogTime } from '../logTime';

/** A reader sends its status every two seconds. */
const SILENCE_MS = 15_000;
/** It may hold a line of 1 MiB. */
const MAX_STATUS_BYTES = 2 * 1024 * 1024;
const [NEWLINE, HASH] = Buffer.from('\n#');

const nodeStatus = z.object({
  bytes: z.number().nonnegative(),
  lastTime: z.string().transform(toLogTime).optional(),
  caughtUpMs: z.number().optional(),
  unfinished: z.string().optional(),
});

/** A node reader's answer without its status lines, which begin with `#`. It ends early at one for which `isOver` says so. */
export async function* nodeLines(
  body: Readable,
  isOver: (status: LogStatus) => boolean,
): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  let isAtLineStart = true;
  let isWaiting = true;
  const silence = setTimeout(() => isWaiting && body.destroy(), SILENCE_MS);
  try {
    for await (const chunk of body) {
      isWaiting = false;
      let rest: Buffer = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      while (rest.length > 0) {
        const isStatus = isAtLineStart && rest[0] === HASH;
        const end = rest.indexOf(isStatus ? '\n' : '\n#') + 1;
        if (isStatus && end === 0) {
          break;
        }
        const part = rest.subarray(0, end || undefined);
        rest = rest.subarray(part.length);
        isAtLineStart = part.at(-1) === NEWLINE;
        if (!isStatus) {
          yield part;
          continue;
        }
        const status = nodeStatus.parse(JSON.parse(part.toString('utf8', 1)));
        if (isOver(status)) {
          yield Buffer.from(status.unfinished ?? '', 'base64');
          return;
        }
        // A sign of life, for a search that finds nothing.
        yield Buffer.alloc(0);
      }
      held = rest;
      if (held.length > MAX_STATUS_BYTES) {
        throw new Error("A node's reader sent a status that is too long");
      }
      isWaiting = true;
      silence.refresh();
    }
  } finally {
    clearTimeout(silence);
  }
}
