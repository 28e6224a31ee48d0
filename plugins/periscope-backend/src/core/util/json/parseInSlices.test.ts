import fc from 'fast-check';
import { parseExact } from './exactJson';
import { parseInSlices, SLICE_LENGTH, TooMuchJsonError } from './parseInSlices';

const long = fc
  .constantFrom('x', '\\', '",]}', 'é')
  .map(text => text.repeat(SLICE_LENGTH / 2));
const { value } = fc.letrec(tie => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.jsonValue({ maxDepth: 1 }), long),
    fc.array(tie('value'), { maxLength: 5 }),
    fc.dictionary(
      fc.oneof(fc.string(), fc.constantFrom('__proto__', ':"'), long),
      tie('value'),
      { maxKeys: 4 },
    ),
    fc.jsonValue({ maxDepth: 1 }).map(item => Array(5000).fill(item)),
  ),
}));
const texts = fc
  .tuple(value, fc.constantFrom(0, 1))
  .map(([json, indent]) => JSON.stringify([json], null, indent));

async function outcomeOf(parse) {
  try {
    return JSON.stringify(await parse());
  } catch (error) {
    return error.name;
  }
}

jest.setTimeout(120_000);

describe('parseInSlices', () => {
  it('gives what JSON.parse gives, for whole texts and for damaged ones', () =>
    fc.assert(
      fc.asyncProperty(
        texts,
        fc.option(
          fc.tuple(
            fc.nat(),
            fc.constantFrom('', ',', ']', '}', '"', ':', '\u00a0', ',,'),
            fc.nat(1),
          ),
          { freq: 2 },
        ),
        async (whole, damage) => {
          const marks = [...whole.matchAll(/[[\]{}:]/g)].map(
            ({ index }) => index,
          );
          const at = damage ? marks[damage[0] % marks.length] : 0;
          const text = damage
            ? whole.slice(0, at) + damage[1] + whole.slice(at + damage[2])
            : whole;
          const [ours, theirs] = [
            await outcomeOf(() => parseInSlices(text, Infinity)),
            await outcomeOf(() => JSON.parse(text)),
          ];
          expect(
            ours === theirs || [ours.slice(0, 100), theirs.slice(0, 100)],
          ).toBe(true);
        },
      ),
      { seed: 18, numRuns: 150, endOnFailure: true },
    ));

  it('hands its parser nothing longer than a slice but a single string, and keeps 64-bit integers', async () => {
    const lengths = [];
    const text = `{"a":[${Array(100_000).fill('{}')},9007199254740993]}`;
    const parsed = await parseInSlices(text, Infinity, piece => {
      lengths.push(piece.length);
      return parseExact(piece);
    });
    expect([parsed.a.length, parsed.a.at(-1)]).toEqual([
      100_001,
      9007199254740993n,
    ]);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(SLICE_LENGTH + 2);
  });

  it.each([
    ['too many values', `[${Array(100_000).fill(0)}]`],
    [
      'too many levels',
      `${'['.repeat(100)}"${'x'.repeat(SLICE_LENGTH)}"${']'.repeat(100)}`,
    ],
  ])('rejects %s', (_, text) =>
    expect(parseInSlices(text, 50_000)).rejects.toThrow(TooMuchJsonError),
  );
});
