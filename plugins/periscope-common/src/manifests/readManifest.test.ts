import * as fc from 'fast-check';
import { decodeManifest } from './decodeManifest';
import { ManifestError } from './ManifestError';
import { readManifest } from './readManifest';

const HEAD = 'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: a}\n';
const SECRET = HEAD.replace('ConfigMap', 'Secret');
const first = text => readManifest(text).documents[0];

describe('decodeManifest', () => {
  const text = `${HEAD}data: {a: café 😀}\n`;
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16 LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ])('reads %s', (_, bytes) => {
    expect(decodeManifest(bytes)).toBe(text);
  });

  it.each([
    [
      Buffer.from(`${HEAD}data: {a: café}`, 'latin1'),
      /^Line 4, column 14: .*legacy code page/,
    ],
    [Buffer.from(HEAD, 'utf16le'), /^Line 1.*UTF-16 without a byte-order mark/],
    [Buffer.alloc(10 * 1024 * 1024 + 1, ' '), /larger than 10 MiB/],
  ])('names the cause and the line (%#)', (bytes, message) => {
    expect(() => decodeManifest(bytes)).toThrow(message);
  });
});

describe('readManifest', () => {
  it('skips empty, null and comment-only documents, and gives each of the rest its line', () => {
    const { documents, skipped } = readManifest(
      `# a heading\n---\n${HEAD}---\n---\nnull\n--- # more\n# nothing\n---\n\n${HEAD}---\n`,
    );
    expect(documents.map(document => document.line)).toEqual([3, 13]);
    expect(skipped).toBe(3);
  });

  it('keeps a bad document from spoiling the others', () => {
    const { documents } = readManifest(`${HEAD}---\na: b: c\n---\n${HEAD}`);
    expect(documents.map(document => document.error?.line)).toEqual([
      undefined,
      5,
      undefined,
    ]);
  });

  it('expands lists, with the line and the warnings of each item', () => {
    const { documents } = readManifest(
      'apiVersion: v1\nkind: PodList\nitems:\n- metadata: {name: a}\n- metadata: {name: x, name: b}\n',
    );
    expect(documents).toMatchObject([
      { apiVersion: 'v1', kind: 'Pod', name: 'a', line: 4, warnings: [] },
      {
        name: 'b',
        line: 5,
        warnings: ['Line 5: this key is repeated, and its last value wins.'],
      },
    ]);
  });

  it.each([
    [`${HEAD}data:\n  on: x\n`, /Line 5: .*changes its spelling/],
    [`${HEAD}data:\n  a: !hunter2\n`, /Line 5: .*is a tag/],
    [`${HEAD}status: {a: 1}\n`, /Left out.*status/],
  ])(
    'warns where what is applied is not what was typed (%#)',
    (text, warning) => {
      expect(first(text).warnings).toEqual([expect.stringMatching(warning)]);
    },
  );

  it.each([
    [`${HEAD}data:\n\ta: b\n`, /^Line 5.*indented with tabs/],
    [`${HEAD}data:\n  a: .inf\n`, /^Line 5, column 6: .*infinity/],
    [`${HEAD}data:\n  a: "open\n  b: c\n`, /^Line 6.*not closed/],
    [`${HEAD}data:\n  a: {{ .Values.a }}\n`, /^Line 5.*template/],
    [`${HEAD}data:\n  a: b\u2028c\n`, /^Line 5.*line separator/],
    [`${HEAD}...\n${HEAD}`, /ignores what follows/],
    [`${HEAD}---\n${HEAD}`.replaceAll('\n', '\r'), /^Line 1.*carriage return/],
    [`\`\`\`yaml\n${HEAD}\`\`\``, /Markdown/],
    [HEAD.replace('kind: ', 'kind:\u00a0'), /no-break space/],
    ['// a note\n{\n  "kind": "Pod"\n}', /has \/\/ comments/],
    [HEAD.replace(': a}', `: ${'😀'.repeat(127)}}`), /metadata.name may have/],
    [
      `${SECRET}stringData: {password:hunter2}`,
      /^Line 1: a key in stringData has other/,
    ],
    ['--- {a: 1}\n', /^Line 1, column 4: only a comment/],
    ['- a\n', /not a Kubernetes object/],
    ['kind: Pod\n', /apiVersion is missing/],
    ['apiVersion: v1\n', /kind is missing/],
    [HEAD.replace('name', 'generateName'), /generateName cannot be applied/],
    [HEAD.replace(': a}', ': 007}'), /name is not text/],
    [HEAD.replace(': a}', ': ../a}'), /metadata.name may have/],
    [HEAD.replace('}', ', namespace: no}'), /metadata.namespace must be text/],
    [`${SECRET}data: {a: <hidden>}`, /data.a is the mask/],
    [
      `${SECRET}stringData: {a: '<hidden, changed>'}`,
      /stringData.a is the mask/,
    ],
  ])('names what is wrong (%#)', (text, message) => {
    expect(first(text).error.message).toMatch(message);
    expect(first(text).object).toBeUndefined();
  });

  it.each([
    'a: hunter2: x',
    'a: "hunter2',
    'a: *hunter2',
    'a: !hunter2! x',
    'a: !hunter2é x',
    'a: !!int hunter2',
    'a: [hunter2]',
    'a: x\n hunter2',
  ])('never quotes the source beside %j', line => {
    const { error, warnings } = first(`${SECRET}stringData:\n  ${line}\n`);
    expect(error.message).toMatch(/^Line \d+/);
    expect(error.message + warnings).not.toContain('hunter2');
  });

  describe('limits', () => {
    const nested = depth =>
      `${HEAD}a: ${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}`;
    const many = count => Array(count).fill(HEAD).join('---\n');
    const bomb = Array.from(
      { length: 12 },
      (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`,
    );
    const deepAliases = Array.from(
      { length: 101 },
      (_, i) => `a${i + 1}: &a${i + 1} [*a${i}]`,
    );

    it('takes a file that is at them', () => {
      expect(first(nested(100)).error).toBeUndefined();
      expect(readManifest(many(1000)).documents).toHaveLength(1000);
    });

    it.each(
      [
        [many(1001), 'more than 1,000 documents'],
        [
          `kind: List\nitems: [${'{},'.repeat(1001)}]`,
          'more than 1,000 documents',
        ],
        [
          `a: ${'{<<: '.repeat(90)}{${Array.from({ length: 5000 }, (_, i) => `k${i}`)}}${'}'.repeat(90)}`,
          'merges expand to more than 10 MiB',
        ],
        [nested(101), 'more than 100 levels'],
        [nested(100_000), 'more than 100 levels'],
        [`a0: &a0 x\n${deepAliases.join('\n')}`, 'more than 100 levels'],
        [`a0: &a0 x\n${bomb.join('\n')}`, 'merges expand to more than 10 MiB'],
        [`a: [${'0,'.repeat(1_000_001)}]`, 'more than a million'],
      ].map(([text, message]) => [message, text]),
    )('rejects a file with: %s', (message, text) => {
      expect(() => readManifest(text)).toThrow(message);
    });
  });

  it('throws nothing but its own error, whatever the bytes', async () => {
    const pieces = [
      ...'\n\n\n  \t\r:,-?[]{}"\'#|>%\\!&*a0',
      '---',
      '...',
      '<<: ',
      ': ',
      '- ',
      '&a ',
      '*a',
      '!!binary ',
      '\\U9',
      '\\UFFFFFFFF',
      'items: ',
      'kind: List\n',
      HEAD,
    ];
    const yamlLike = fc
      .array(fc.constantFrom(...pieces), { size: 'medium' })
      .map(parts => Buffer.from(parts.join('')));
    const foreignError = bytes => {
      try {
        readManifest(decodeManifest(bytes));
        return undefined;
      } catch (error) {
        return error instanceof ManifestError ? undefined : error;
      }
    };
    await fc.assert(
      fc.property(
        fc.oneof(fc.uint8Array(), yamlLike, yamlLike),
        async bytes => {
          expect(foreignError(bytes)).toBeUndefined();
        },
      ),
      { seed: 20261221, numRuns: 30_000 },
    );
  });
});
