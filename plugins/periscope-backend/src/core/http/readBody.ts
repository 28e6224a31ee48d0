import { InputError } from '@backstage/errors';
import { Json, toError } from '@periscope/plugin-periscope-common';
import { Request } from 'express';
import { finished } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ByteBudget } from '../util/ByteBudget';
import { HttpError } from '../util/HttpError';
import { parseInSlices } from '../util/json/parseInSlices';

const MAX_JSON_VALUES = 10_000;

/** The budget is for the whole process, since it bounds its memory. */
const bodies = new ByteBudget({
  perUser: 48 * 1024 * 1024,
  total: 256 * 1024 * 1024,
  what: 'request bodies',
});

export interface BodyLimit {
  /** The user whose share of memory the body takes until the response ends. Admit that user first. */
  user: string;
  maxBytes: number;
  whenTooLarge: string;
}

/** A request's bytes, or undefined if it has no body. */
export async function readBody(
  request: Request,
  { user, maxBytes, whenTooLarge }: BodyLimit,
): Promise<Buffer | undefined> {
  const { headers } = request;
  if (!headers['transfer-encoding'] && !Number(headers['content-length'])) {
    return undefined;
  }
  const declared = Number(headers['content-length'] ?? 0);
  const chunks: Buffer[] = [];
  let [size, held] = [0, 0];
  const hold = (bytes: number): void => {
    if (bytes > maxBytes) {
      throw new HttpError(413, whenTooLarge);
    }
    bodies.take(user, Math.max(0, bytes - held));
    held = Math.max(held, bytes);
  };
  try {
    hold(declared);
    // Chunks that are copied at once are collected young, which is cheap. Node never delivers more than was declared.
    const whole = declared > 0 ? Buffer.alloc(declared) : undefined;
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      hold(size + chunk.length);
      if (whole) {
        whole.set(chunk, size);
      } else {
        chunks.push(chunk);
      }
      size += chunk.length;
      // Otherwise one turn of the event loop reads megabytes from each socket.
      await nextTurn();
    }
    return whole ?? Buffer.concat(chunks, size);
  } catch (error) {
    throw error instanceof HttpError
      ? error
      : new InputError(
          'The body was cut off. Nothing was sent to the cluster.',
        );
  } finally {
    finished(request.res ?? request, () => bodies.giveBack(user, held));
  }
}

/** A body in JSON, whatever its content type says. An absent one is an empty map. */
export async function readJsonBody(
  request: Request,
  { user, maxBytes }: Omit<BodyLimit, 'whenTooLarge'>,
): Promise<Json> {
  const whenTooLarge = `The body is larger than ${maxBytes >> 10} KiB.`;
  const bytes = await readBody(request, { user, maxBytes, whenTooLarge });
  try {
    return await parseInSlices(String(bytes ?? '') || '{}', MAX_JSON_VALUES);
  } catch (error) {
    // The parser's own message quotes the body.
    const { name, message } = toError(error);
    throw new InputError(
      `body: ${name === 'SyntaxError' ? 'expected JSON' : message}`,
    );
  }
}
