import * as portal from '@periscope/plugin-periscope-common';
import { ripgrepPath } from '@periscope/sandbox';
import fc from 'fast-check';
import { Readable } from 'node:stream';
import { RE2JS } from 're2js';
import { arbitraryLines, recordsOf } from '../__testUtils__/storedLogs';
import { requiredTexts } from './requiredTexts';
import { Ripgrep } from './Ripgrep';
import { Search, TERMINAL_CODE } from './Search';

jest.setTimeout(60_000);

describe('a search on the node', () => {
  it('takes out the terminal codes that the portal does', () => {
    expect(TERMINAL_CODE).toEqual(portal.TERMINAL_CODE);
  });

  it('is left to the portal if it matches an empty line, and rejected if it cannot be used', () => {
    expect(Search.of({ grep: '^$', regex: true })).toBeUndefined();
    expect(() => Search.of({ grep: '(?=a)', regex: true })).toThrow(/^grep: /);
    expect(() => Search.of({ grep: 'a{999}', regex: true })).toThrow(/large/);
  });

  it('has ripgrep point at a record of each line that matches', async () => {
    const ripgrep = await Ripgrep.find(await ripgrepPath());
    const samples = await fc.sample(arbitraryLines, { seed: 10, numRuns: 400 });
    const lines = samples.flat().filter(({ text }) => `${text}` !== 'dull');
    const greps = ['needle', 'ks', 'ßé', 'σi', 'ı', 'İ', '"\\', '<b>&', '/\t'];
    for (const format of ['cri', 'docker']) {
      const stored = lines.map(l => Buffer.concat(recordsOf([l], format)));
      for (const grep of [...greps, '\\n', '😀', 'e\ufffd', '\u2028', '\0']) {
        const search = Search.of({ grep, ignoreCase: true });
        const { offsets } = await ripgrep.search(
          search.patternFor(format),
          Readable.from([Buffer.concat(stored)]),
          new AbortController().signal,
        );
        let end = 0;
        const matching = lines
          .map(({ text }, n) => ({
            text,
            from: end,
            to: (end += stored[n].length),
          }))
          .filter(({ text }) => search.matches(text.toString('latin1')))
          // It reports only so many, and all after those is read.
          .filter(({ to }) => offsets.length < 5000 || to <= offsets.at(-1));
        const missed = matching.filter(
          ({ from, to }) => !offsets.some(at => at >= from && at < to),
        );
        expect([format, grep, matching.length > 0, missed]).toEqual([
          format,
          grep,
          true,
          [],
        ]);
      }
    }
  });

  it.each([
    ['order \\d+ was refused', [' was refused']],
    ['(timeout|refused):? \\w', ['timeout', 'refused']],
    ['colou?r', ['colo']],
    ['a\\.b[)|]c', ['a.b']],
    ['abc(?i)*', ['ab']],
    ['error|\\d', []],
    ['\\Qa|b\\E', []],
  ])('gives ripgrep, for %s, the texts %j', (expression, texts) => {
    expect(requiredTexts(expression)).toEqual(texts);
  });

  it('never asks ripgrep for a text that a match can do without', async () => {
    const token = fc.constantFrom(
      ...['a', 'b', 'ab', 'a', 'b', '|', '(', ')', '(a|b)', '(?:ab)', '(?s)'],
      ...['(?P<n>b)', '*', '+', '?', '{0,1}', '{2}', '{', '}', '.', '^', '$'],
      ...['[ab]', '[]|]', '[^\\]a]', '\\|', '\\x61', '\\142', '\\pL', '\\b'],
    );
    const [expressions, subjects] = await Promise.all(
      [token, fc.constantFrom('a', 'b', 'a', 'b', '|', ']', '{')].map(unit =>
        fc.sample(fc.string({ unit, maxLength: 6 }), {
          seed: 10,
          numRuns: 3000,
        }),
      ),
    );
    const texts = [...new Set(subjects)].slice(0, 150);
    let checked = 0;
    for (const expression of expressions) {
      let compiled;
      try {
        compiled = RE2JS.compile(expression);
      } catch {
        continue;
      }
      const required = requiredTexts(expression);
      const matching = required.length
        ? texts.filter(t => compiled.test(t))
        : [];
      const missed = matching.filter(t => !required.some(r => t.includes(r)));
      expect([expression, missed]).toEqual([expression, []]);
      checked += matching.length;
    }
    expect(checked).toBeGreaterThan(5000);
  });
});
