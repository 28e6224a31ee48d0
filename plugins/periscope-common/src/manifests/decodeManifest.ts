import { MAX_MANIFEST_BYTES } from './limits';
import { Locator, ManifestError, ManifestLimitError } from './ManifestError';

const REMEDY = 'Save the file as UTF-8.';

/**
 * Throws a `ManifestError` if a file of this many bytes exceeds `MAX_MANIFEST_BYTES`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function checkManifestSize(bytes: number): void {
  if (bytes > MAX_MANIFEST_BYTES) {
    throw new ManifestLimitError(
      'The file is larger than 10 MiB. Split it into several.',
    );
  }
}

/**
 * Decodes a manifest file that is UTF-8, or UTF-16 with a byte-order mark. Throws a `ManifestError` for any other
 * encoding, and for a file that is too large.
 */
export function decodeManifest(bytes: Uint8Array): string {
  checkManifestSize(bytes.length);
  const encoding = markedEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const cause =
      encoding === 'utf-8'
        ? 'the file is not UTF-8 here. It may be in a legacy code page, such as Windows-1252.'
        : 'the file is not valid UTF-16 here.';
    throw new ManifestError(
      `${cause} ${REMEDY}`,
      new Locator(lossy).at(lossy.indexOf('\uFFFD')),
    );
  }
  if (text.includes('\0')) {
    throw new ManifestError(
      `the file has a zero byte. It may be binary, UTF-32, or UTF-16 without a byte-order mark. ${REMEDY}`,
      new Locator(text).at(text.indexOf('\0')),
    );
  }
  return text;
}

function markedEncoding([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) {
    return 'utf-16le';
  }
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}
