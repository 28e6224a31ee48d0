import * as fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { encodeRelease, releaseJson } from '../../../__testUtils__/helm';
import { describeRelease } from '../describeRelease';
import { openRelease } from '../OpenRelease';
import { BadRecordError } from './BadRecordError';
import { decodeRelease } from './decodeRelease';

const base64 = (bytes: Uint8Array | string) =>
  Buffer.from(Buffer.from(bytes).toString('base64'));
const zipped = (bytes: Uint8Array | string) => base64(gzipSync(bytes));

const RELEASE = releaseJson('web', {
  config: { password: 'marker' },
  manifest: '---\nkind: Secret\ndata: {a: bWFya2Vy}\n',
  hooks: [
    {
      name: 'hook',
      events: ['test'],
      manifest: 'kind: Pod',
      last_run: { phase: '' },
    },
  ],
});

describe('decodeRelease', () => {
  it('answers any bytes with a release that can be shown, or with its own error', async () => {
    const damaged = (bytes: Buffer) =>
      fc
        .tuple(
          fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), {
            maxLength: 3,
          }),
          fc.nat(bytes.length * 3),
        )
        .map(([edits, length]) => {
          const copy = Buffer.from(bytes);
          edits.forEach(([at, byte]) => (copy[at] = byte));
          return copy.subarray(0, length);
        });
    const json = Buffer.from(JSON.stringify(RELEASE));
    const field = fc.constantFrom(
      'name',
      'version',
      'info',
      'chart',
      'config',
      'manifest',
      'hooks',
      '__proto__',
    );
    const anyBytes = fc.oneof(
      fc.uint8Array().map(Buffer.from),
      fc.uint8Array().map(base64),
      fc.uint8Array().map(zipped),
      fc.json().map(zipped),
      damaged(Buffer.from(encodeRelease(RELEASE))),
      damaged(gzipSync(json)).map(base64),
      damaged(json).map(zipped),
      fc
        .tuple(field, fc.jsonValue())
        .map(([key, value]) =>
          zipped(JSON.stringify({ ...RELEASE, [key]: value })),
        ),
    );

    const answers = { releases: 0, errors: 0 };
    await fc.assert(
      fc.asyncProperty(anyBytes, async bytes => {
        const answer = await decodeRelease(bytes).catch(error => error);
        if (answer instanceof BadRecordError) {
          answers.errors++;
          return !answer.message.includes('marker');
        }
        answers.releases++;
        return (
          typeof describeRelease(await openRelease({}, answer), false)
            .manifest === 'string'
        );
      }),
      { seed: 20261221, numRuns: 20_000 },
    );
    expect(Math.min(answers.releases, answers.errors)).toBeGreaterThan(2000);
  }, 120_000);

  it.each([
    ['nothing', undefined, 'no data under the key "release"'],
    ['a list', zipped('[]'), 'it is not a Helm release'],
    [
      'no chart',
      zipped(JSON.stringify({ ...RELEASE, chart: null })),
      'chart is missing or malformed',
    ],
    ['deep nesting', zipped('['.repeat(1e5)), 'more than 100 levels'],
    [
      'a flood of values',
      zipped(`[${'{},'.repeat(2e6)}0]`),
      'more than a million values',
    ],
  ])('names what is wrong with %s', async (_, bytes, why) => {
    await expect(decodeRelease(bytes)).rejects.toThrow(why);
  });

  it('reads a record of 64 MiB, and rejects one byte more', async () => {
    const padded = (size: number) =>
      zipped(JSON.stringify(RELEASE).padEnd(size));
    expect((await decodeRelease(padded(64 << 20))).name).toBe('web');
    await expect(decodeRelease(padded((64 << 20) + 1))).rejects.toThrow(
      'more than 64 MiB',
    );
  }, 60_000);

  it('rejects a bomb without joining what it unzips', async () => {
    // Gzip members one after another, so that the size stated at the end is that of one.
    const bomb = base64(
      Buffer.concat(Array(700).fill(gzipSync(Buffer.alloc(1 << 20)))),
    );
    const joins = jest.spyOn(Buffer, 'concat');
    await expect(decodeRelease(bomb)).rejects.toThrow('more than 64 MiB');
    expect(
      Math.max(0, ...joins.mock.results.map(({ value }) => value.length)),
    ).toBeLessThan(2 << 20);
  });
});
