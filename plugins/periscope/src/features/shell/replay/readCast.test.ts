import { readCast } from './readCast';

describe('readCast', () => {
  it('shortens silences, bounds the size, skips what it cannot read and finds the cut', () => {
    const lines = [
      '{"version":2}',
      '[0.5,"r","65535x40"]',
      '[600,"o","a"]',
      '[600,"o',
      '[601,"o",7]',
      '[601,"m","cut"]',
      '',
    ];
    expect(readCast(lines.join('\n'))).toEqual({
      events: [
        { at: 0.5, realAt: 0.5, columns: 500, rows: 40 },
        { at: 2.5, realAt: 600, output: 'a' },
      ],
      seconds: 3.5,
      isCut: true,
    });
  });
});
