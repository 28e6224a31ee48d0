import { RunError } from './describeFailure';

const MAX_MIB = 512;
const NEWLINE = 0x0a;
const CUT_OFF =
  'The connection ended before the last line came. Try again, or narrow the filters.';

/** A streamed file of lines. A part of one would pass for the whole, so none is ever given. */
export async function readWholeFile(
  response: Response,
  onProgress: (bytes: number) => void,
): Promise<Blob> {
  const reader = response.body?.getReader();
  const read = async (): Promise<Uint8Array<ArrayBuffer> | undefined> => {
    try {
      return (await reader?.read())?.value;
    } catch {
      throw new RunError(CUT_OFF);
    }
  };

  // As blobs, the parts are the browser's to move to disk.
  const parts: Blob[] = [];
  let bytes = 0;
  let lastByte = NEWLINE;
  for (let chunk = await read(); chunk; chunk = await read()) {
    bytes += chunk.length;
    if (bytes > MAX_MIB * 2 ** 20) {
      await reader?.cancel();
      throw new RunError(
        `The file is larger than ${MAX_MIB} MiB, which is the most that this page holds. Narrow the filters, or call the route from a script.`,
      );
    }
    parts.push(new Blob([chunk]));
    lastByte = chunk.at(-1) ?? lastByte;
    onProgress(bytes);
  }
  // A proxy on the way may turn a broken stream into one that ends in good order.
  if (lastByte !== NEWLINE) {
    throw new RunError(CUT_OFF);
  }
  return new Blob(parts, { type: response.headers.get('content-type') ?? '' });
}
