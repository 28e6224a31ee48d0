// eslint-disable-next-line @backstage/no-mixed-plugin-imports -- the test runs in Node, and is not published
import { cachedBinaries, capture, describeWith } from '@periscope/sandbox';
import * as fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { decodeManifest } from './decodeManifest';
import { kubernetesNumber } from './json';
import { printYaml } from './printYaml';
import { readManifest } from './readManifest';

const SEED = Number(process.env.SEED ?? 20261221);
const REJECTED = 'rejected';

/** A file whose object has the given YAML after its `spec:`. */
const withSpec = spec => name =>
  `apiVersion: example.com/v1\nkind: Sample\nmetadata: {name: ${name}}\nspec:${spec}`;

const withPrinted = spec => name =>
  printYaml({
    apiVersion: 'example.com/v1',
    kind: 'Sample',
    metadata: { name },
    spec,
  });

function exact(_, value, { source }) {
  return /^-?\d+$/.test(source) ? kubernetesNumber(BigInt(source)) : value;
}

describeWith(['cluster'], 'reading and printing, as judged by kubectl', () => {
  /** The spec that each of the two reads from each file. One kubectl reads them all, and goes on past errors. */
  async function readBoth(makers) {
    const dir = mkdtempSync(join(tmpdir(), 'periscope-yaml-'));
    const files = makers.map((make, i) => Buffer.from(make(`n${i}`)));
    files.forEach((bytes, i) => writeFileSync(join(dir, `${i}.yaml`), bytes));
    const printed = await capture('/bin/sh', [
      '-c',
      '"$0" label --local --kubeconfig=/dev/null -f "$1" -o json none- 2>/dev/null || true',
      cachedBinaries().kubectl,
      dir,
    ]);
    rmSync(dir, { recursive: true });

    const theirs = new Map();
    for (const json of printed.match(/^\{$[^]*?\n\}$/gm) ?? []) {
      const { metadata, spec } = JSON.parse(json, exact);
      theirs.set(metadata.name, spec);
    }
    return files.map((bytes, i) => {
      const { documents } = readManifest(decodeManifest(bytes));
      return {
        text: bytes.toString(),
        kubectl: theirs.has(`n${i}`) ? theirs.get(`n${i}`) : REJECTED,
        ours: documents.some(d => d.error)
          ? REJECTED
          : documents[0].object.spec,
      };
    });
  }

  function disagreements(results) {
    const plain = value =>
      value === REJECTED ? value : printYaml(sorted(value));
    return results
      .filter(({ kubectl, ours }) => plain(kubectl) !== plain(ours))
      .slice(0, 3)
      .map(result => inspect(result, { depth: null, breakLength: Infinity }));
  }

  function sorted(value) {
    if (typeof value !== 'object' || value === null) {
      return value;
    }
    return Array.isArray(value)
      ? value.map(sorted)
      : Object.fromEntries(
          Object.keys(value)
            .sort()
            .map(key => [key, sorted(value[key])]),
        );
  }

  it('agrees on the cases that other consoles get wrong', async () => {
    const cases = [
      [' [0644, 0400, 0o644, 1_000, 0x1F, 089]', [420, 256, 420, 1000, 31, 89]],
      [
        '\n- yes\n- OFF\n- y\n- yEs\n- 12:30',
        [true, false, true, 'yEs', '12:30'],
      ],
      [
        '\n- 2024-03-05\n- 2024-03-05T10:00:00Z',
        ['2024-03-05', '2024-03-05T10:00:00Z'],
      ],
      [' 9007199254740993', 9007199254740993n],
      [' .inf', REJECTED],
      [
        ' {a: &a {p: 1, q: 1}, b: {p: 0, <<: *a, q: 2}}',
        { a: { p: 1, q: 1 }, b: { p: 1, q: 2 } },
      ],
      [' {<<: [{p: 1}, {p: 2, q: 2}], "<<": 3}', { p: 1, q: 2, '<<': 3 }],
      [' &a [*a]', REJECTED],
      [' {a: 1, a: 2}', { a: 2 }],
      [' {on: a, 1.10: b, 0x10: c}', { true: 'a', '1.1': 'b', '16': 'c' }],
      [' |\n  a\n  ---\n  b', 'a\n---\nb\n'],
      ['\r\n  a: |\r\n    b\r\n    c\r\n', { a: 'b\nc\n' }],
      [
        '\n  args: [\n  "a",\nb\n  ]\n  c: "d\n  e"',
        { args: ['a', 'b'], c: 'd e' },
      ],
      [
        ' [!!str 1, !!float 1, !!int "2", !!binary aGk=, !other 3]',
        ['1', 1, 2, 'hi', '3'],
      ],
      ['\n\ta: 1', REJECTED],
    ];
    const results = await readBoth(cases.map(([spec]) => withSpec(spec)));
    expect(results.map(result => result.kubectl)).toEqual(
      cases.map(([, value]) => value),
    );
    expect(results.map(result => result.ours)).toEqual(
      cases.map(([, value]) => value),
    );
  });

  it('agrees on encodings, JSON and lists', async () => {
    const json = name =>
      `{\n\t"apiVersion": "example.com/v1", "kind": "Sample", "metadata": {"name": "${name}"},\n\t"spec": ["\\/\\ud83d\\ude00\u2028", 1.0, 9007199254740993, {"<<": "yes"}]\n}`;
    const results = await readBoth([
      name => `\uFEFF${withSpec(' é')(name)}`,
      name => Buffer.from(`\uFEFF${withSpec(' é')(name)}`, 'utf16le'),
      json,
      name => json(name) + json('second'),
      name => `${json(name)}\n---\n${withSpec(' 1')('second')}`,
      name => `{"apiVersion": "v1", "kind": "List", "items": [${json(name)}]}`,
      name =>
        `{apiVersion: a.io/v1, kind: A, metadata: {name: ${name}}, spec: 010}`,
    ]);
    expect(results.map(result => result.ours)).not.toContain(REJECTED);
    expect(disagreements(results)).toEqual([]);
  });

  const from = (pieces, maxLength) =>
    fc
      .array(fc.constantFrom(...pieces), { minLength: 1, maxLength })
      .map(parts => parts.join(''));
  const numberLike = from(
    [
      ...'0011789_.eE+-',
      '0x',
      '0o',
      '0b',
      '0X',
      'f',
      '9007199254740993',
      '9223372036854775807',
      '18446744073709551615',
      'e400',
      'e21',
    ],
    5,
  );
  const wordLike = fc.mixedCase(
    fc.constantFrom(
      ...'y n yes no on off true false null ~ .inf -.inf +.inf .nan 1:30 2001-2-3 = a'.split(
        ' ',
      ),
    ),
  );
  const scalar = fc
    .oneof(numberLike, numberLike, wordLike)
    .filter(text => text !== '-');

  it('agrees on generated scalars, as values and as keys', async () => {
    const scalars = await fc.sample(scalar, { seed: SEED, numRuns: 3000 });
    const results = await readBoth(
      scalars.flatMap(s => [withSpec(`\n  a: ${s}`), withSpec(`\n  ${s}: a`)]),
    );
    expect(disagreements(results)).toEqual([]);
    expect(
      results.filter(result => result.ours !== REJECTED).length,
    ).toBeGreaterThan(5000);
  });

  it('agrees on generated documents', async () => {
    const key = fc.constantFrom('a', 'b', 'c', 'on', '"d e"', '7');
    const alias = fc.constantFrom('*m', '*k');
    // kubectl overlooks an infinity that a repeated key replaces. The reader rejects it wherever it appears.
    const finite = scalar.filter(text => !/\.(inf|nan)/i.test(text));
    const inline = fc.oneof(
      finite,
      alias,
      from(['a', ' ', "''", '#', ': ', '\\', '\n', '\n  '], 6).map(
        text => `'${text}'`,
      ),
      from(
        ['a', ' ', '\\n', '\\t', '\\"', '\\u00e9', '\\x41', '\\\n', '\n', '\t'],
        6,
      ).map(text => `"${text}"`),
      fc
        .tuple(
          fc.constantFrom('!!str', '!!int', '!!float', '!!bool', '&k'),
          finite,
        )
        .map(parts => parts.join(' ')),
    );
    const gap = fc.constantFrom(' ', ' ', '\n', '\n   ', ' # note\n');
    const { flow } = fc.letrec(tie => ({
      flow: fc.oneof(
        { maxDepth: 2 },
        inline,
        fc
          .tuple(fc.array(tie('flow'), { maxLength: 3 }), gap)
          .map(([items, g]) => `[${g}${items.join(`,${g}`)}${g}]`),
        fc
          .tuple(key, tie('flow'), gap)
          .map(([k, value, g]) => `{${k}: ${value}${g}}`),
      ),
    }));
    const indented = lines =>
      lines.map(line => `\n${line}`.replaceAll('\n', '\n  ')).join('');
    const { block } = fc.letrec(tie => ({
      block: fc.oneof(
        { maxDepth: 3 },
        flow.map(text => ` ${text}`),
        fc
          .tuple(
            fc.constantFrom('|', '|-', '|+', '>', '>-', '>+', '|2'),
            fc.array(
              fc.constantFrom('a b', '', '  c', '---', '# d', 'e ', 'f\tg'),
              { maxLength: 4 },
            ),
          )
          .map(([head, lines]) => ` ${head}${indented(['first', ...lines])}`),
        fc
          .array(tie('block'), { minLength: 1, maxLength: 3 })
          .map(items => indented(items.map(item => `-${item}`))),
        fc
          .array(
            fc.oneof(
              {
                weight: 4,
                arbitrary: fc
                  .tuple(key, tie('block'))
                  .map(([k, value]) => `${k}:${value}`),
              },
              {
                weight: 1,
                arbitrary: fc.constantFrom(
                  '<<: *m',
                  '<<: [{a: 5}, *m]',
                  '<<: *k',
                ),
              },
            ),
            { minLength: 1, maxLength: 4 },
          )
          .map(indented),
      ),
    }));
    const file = fc.tuple(
      block,
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom('', '\n', '\n\n---\n'),
    );

    const results = await readBoth(
      (await fc.sample(file, { seed: SEED, numRuns: 4000 })).map(
        ([spec, lineEnd, ending]) =>
          name =>
            `anchors: [&m {a: 1, b: 2}, &k 010]\n${withSpec(spec)(name)}${ending}`.replaceAll(
              '\n',
              lineEnd,
            ),
      ),
    );
    expect(disagreements(results)).toEqual([]);
    expect(
      results.filter(result => result.ours !== REJECTED).length,
    ).toBeGreaterThan(2000);
  });

  it('prints generated values so that both read them back unchanged', async () => {
    const text = fc.oneof(
      scalar,
      fc.string({ unit: 'binary' }),
      from(
        [
          ...'a \n\n\t\r:#-?,[{&*!|>\'"%@`\\\u0085\u2028\uFEFF\u007f\u00a0',
          '---',
          '...',
          '<<',
          '__proto__',
        ],
        8,
      ),
    );
    const number = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    );
    const { value } = fc.letrec(tie => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(
          text,
          text,
          number.map(kubernetesNumber),
          fc.constantFrom(true, false, null),
        ),
        fc.array(tie('value'), { maxLength: 3 }),
        fc
          .array(fc.tuple(text, tie('value')), { maxLength: 3 })
          .map(Object.fromEntries),
      ),
    }));
    const values = [
      ['on', 'y', '1e3', '0755', '0o17', '1_000', 9007199254740993n],
      { ['k'.repeat(2000)]: 1 },
      ...(await fc.sample(value, { seed: SEED, numRuns: 4000 })),
    ];

    const results = await readBoth(values.map(withPrinted));
    expect(results[0].text).toContain(
      '- "on"\n- "y"\n- "1e3"\n- "0755"\n- "0o17"\n- "1_000"\n- 9007199254740993',
    );
    expect(disagreements(results)).toEqual([]);
    expect(
      disagreements(
        results.map((result, i) => ({ ...result, ours: values[i] })),
      ),
    ).toEqual([]);
  });
});
