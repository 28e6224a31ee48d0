import fc from 'fast-check';
import { Format } from '../search/recordPattern';

export interface Line {
  time: string;
  text: Buffer;
  /** The maximum length of the line's text in one record. */
  pieceSize?: number;
}

const START_MS = Date.parse('2026-03-05T10:00:00Z');

export function timeAt(ms: number): string {
  return new Date(START_MS + ms).toISOString().replace('Z', '000400Z');
}

/** Text whose stored form differs from the form that is searched. */
export const AWKWARD = [
  ...['nee', 'dle', 'needle', 'NEEDLE', 'k', 'K', '\u212a', 's', 'ſ', 'ß', 'ẞ'],
  ...['é', 'É', 'ς', 'Σ', 'İ', 'ı', 'i', '😀', '日本', '\ufffd', '\u2028'],
  ...['"', '\\', '\\n', '<b>', '&', '/', '\t', '\r', '\0', ' ', '#', '.', '42'],
];
const CODES = [
  ...['\x1b[31m', '\x1b[0m', '\x1b[K', '\x1b[2J', '\x1b[38:5:1m', '\x1b(B'],
  ...['\x1b]8;;http://a/<b>\x07', '\x1b'],
];

const awkwardText = fc
  .array(
    fc.oneof(
      { weight: 12, arbitrary: fc.constantFrom(...AWKWARD) },
      { weight: 4, arbitrary: fc.constantFrom(...CODES) },
      fc.constant([0xff]),
    ),
    { maxLength: 6 },
  )
  .map(parts => Buffer.concat(parts.map(part => Buffer.from(part))));

/** Awkward lines among dull ones. Some share a time, and some are stamped before the line above. */
export const arbitraryLines: fc.Arbitrary<Line[]> = fc
  .array(
    fc.record({
      stepMs: fc.constantFrom(0, 0, 1, -1, 700, 9000),
      text: awkwardText,
      pieceSize: fc.constantFrom(1, 3, ...Array(8).fill(undefined)),
      dullAfter: fc.constantFrom(0, 0, 1, 3, 90),
      dullStepMs: fc.constantFrom(0, 1, 100),
    }),
    { minLength: 1, maxLength: 25, size: 'max' },
  )
  .map(steps => {
    let ms = 0;
    return steps.flatMap(({ stepMs, dullAfter, dullStepMs, ...line }) => [
      { ...line, time: timeAt((ms += stepMs)) },
      ...Array.from({ length: dullAfter }, () => ({
        time: timeAt((ms += dullStepMs)),
        text: Buffer.from('dull'),
      })),
    ]);
  });

/** Docker stores text, so a bad byte is gone before it is written. */
export function textAsStored({ text }: Line, format: Format): Buffer {
  return format === 'docker' ? Buffer.from(text.toString()) : text;
}

/** As containerd or Docker would write them. */
export function recordsOf(lines: Line[], format: Format): Buffer[] {
  return lines.flatMap(({ time, text, pieceSize = 16 * 1024 }) => {
    const characters = [...text.toString()];
    const { length } = format === 'cri' ? text : characters;
    const records: Buffer[] = [];
    for (let at = 0; at === 0 || at < length; at += pieceSize) {
      const isLast = at + pieceSize >= length;
      records.push(
        format === 'cri'
          ? Buffer.concat([
              Buffer.from(`${time} stdout ${isLast ? 'F' : 'P'} `),
              text.subarray(at, at + pieceSize),
              Buffer.from('\n'),
            ])
          : dockerRecord(time, characters.slice(at, at + pieceSize), isLast),
      );
    }
    return records;
  });
}

function dockerRecord(time: string, text: string[], isLast: boolean): Buffer {
  const log = text.join('') + (isLast ? '\n' : '');
  const json = JSON.stringify({ log, stream: 'stderr', time }).replace(
    /[<>&\u2028]/g,
    c => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return Buffer.from(`${json.replace('000400Z', '0004Z')}\n`);
}
