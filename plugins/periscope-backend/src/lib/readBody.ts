import { InputError } from '@backstage/errors';
import { Request } from 'express';
import getRawBody from 'raw-body';
import { HttpError } from './HttpError';

/** A request's bytes, or undefined if it has no body. */
export async function readBody(
  request: Request,
  limit: number,
  whenTooLarge: string,
): Promise<Buffer | undefined> {
  const { 'content-length': length, 'transfer-encoding': chunked } =
    request.headers;
  if (!chunked && !Number(length)) {
    return undefined;
  }
  try {
    return await getRawBody(request, { limit });
  } catch (error) {
    // The rest is discarded, or a client that is still sending would never read the answer.
    request.resume();
    throw (error as getRawBody.RawBodyError).type === 'entity.too.large'
      ? new HttpError(413, whenTooLarge)
      : new InputError(
          'The body was cut off. Nothing was sent to the cluster.',
        );
  }
}
