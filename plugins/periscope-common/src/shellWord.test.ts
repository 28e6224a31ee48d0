import { execFileSync } from 'node:child_process';
import { shellWord } from './shellWord';

describe('shellWord', () => {
  it('leaves a plain word alone', () => {
    expect(shellWord('https://portal.example:7007/a')).toBe(
      'https://portal.example:7007/a',
    );
  });

  it('gives a shell the text as it is', () => {
    const texts = [
      '',
      'a b',
      "it's",
      '"$HOME"',
      '`id`',
      '*',
      '~',
      'a\nb',
      '\\',
    ];
    const line = `printf '%s\\0' ${texts.map(shellWord).join(' ')}`;
    expect(String(execFileSync('sh', ['-c', line])).split('\0')).toEqual([
      ...texts,
      '',
    ]);
  });
});
