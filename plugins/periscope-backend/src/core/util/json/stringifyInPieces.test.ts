import fc from 'fast-check';
import { stringifyInPieces } from './stringifyInPieces';

describe('stringifyInPieces', () => {
  it('gives the text of JSON.stringify', () => {
    fc.assert(
      fc.property(fc.jsonValue(), value => {
        const data = { value, absent: undefined, list: [undefined] };
        expect([...stringifyInPieces(data)].join('')).toBe(
          JSON.stringify(data),
        );
      }),
      { seed: 4 },
    );
  });

  it('cuts a long string, even within a character, and loses nothing', () => {
    const text = `"${'😀'.repeat(200_000)}\n`;
    const pieces = [...stringifyInPieces({ text })];
    expect(Math.max(...pieces.map(p => p.length))).toBeLessThan(70_000);
    const sent = Buffer.concat(pieces.map(piece => Buffer.from(piece)));
    expect(JSON.parse(String(sent))).toEqual({ text });
  });
});
