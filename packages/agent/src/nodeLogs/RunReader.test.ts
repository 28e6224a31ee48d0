import { plainText } from '@periscope/plugin-periscope-common';
import { ripgrepPath, waitFor } from '@periscope/sandbox';
import fc from 'fast-check';
import * as fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { RE2JS } from 're2js';
import {
  arbitraryLines,
  AWKWARD,
  recordsOf,
  textAsStored,
  timeAt,
} from './__testUtils__/storedLogs';
import { POLL_MS } from './files/FolderWatch';
import { LineJoiner } from './lines/LineJoiner';
import { parseLogRequest } from './logRequest';
import { RunReader } from './RunReader';
import { Ripgrep } from './search/Ripgrep';

jest.setTimeout(60_000);

const NAMES = { namespace: 'shop', pod: 'web', uid: 'a1', container: 'app' };
const cri = (from, to, text = n => `line ${n}`, stepMs = 1000) =>
  Array.from(
    { length: to - from },
    (_, n) => `${timeAt((from + n) * stepMs)} stdout F ${text(from + n)}\n`,
  ).join('');
const asSent = stored => stored.replaceAll(' stdout F ', ' ');

/** Each line with its count among neighbours of one time, as the portal numbers them. */
function numbered(output) {
  let [last, repeat] = ['', 0];
  return output
    .split('\n')
    .slice(0, -1)
    .map(line => {
      const time = line.slice(0, 30);
      repeat = time === last ? repeat + 1 : 0;
      last = time;
      return { place: `${time} ${repeat}`, text: line.slice(31) };
    });
}

describe('reading a run’s files', () => {
  let root;
  let dir;
  let setup;
  let stop;
  const put = (name, bytes) =>
    fs.writeFile(
      join(dir, name),
      name.endsWith('gz') ? gzipSync(bytes) : bytes,
    );
  const clear = async () => {
    await fs.rm(root, { recursive: true, force: true });
    await fs.mkdir(dir, { recursive: true });
  };
  const open = (request = {}, options = {}) =>
    RunReader.open(
      { ...setup, ...options },
      { ...NAMES, run: 0, ...request },
      stop.signal,
    );
  async function collect(reader, into = { text: '' }) {
    try {
      for await (const bytes of reader.output()) {
        into.text += bytes;
        await into.held;
      }
      return into.text;
    } finally {
      await reader.close();
    }
  }
  const read = async (request, options) =>
    collect(await open(request, options));

  beforeAll(async () => {
    root = await fs.realpath(await fs.mkdtemp(join(tmpdir(), 'node-logs-')));
    dir = join(root, 'pods/shop_web_a1/app');
    const ripgrep = await Ripgrep.find(await ripgrepPath());
    setup = { roots: { pods: join(root, 'pods') }, ripgrep };
  });
  beforeEach(async () => {
    stop = new AbortController();
    await clear();
  });
  afterEach(() => {
    stop.abort();
    jest.restoreAllMocks();
  });
  afterAll(() => fs.rm(root, { recursive: true, force: true }));

  it('gives every line, and for any search exactly those that match in their places, however they are stored', async () => {
    const word = fc
      .array(fc.constantFrom(...AWKWARD), { minLength: 1, maxLength: 2 })
      .map(parts => parts.join(''));
    const patterns = ['^nee', 'dle$', 'nee(dle|k)+', '(?i)ks?|é', '\\d\\d'];
    const passOver = jest.spyOn(LineJoiner.prototype, 'passOver');
    let found = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.record({
          lines: arbitraryLines,
          format: fc.constantFrom('cri', 'docker'),
          cuts: fc.tuple(fc.nat(400), fc.nat(400)),
          blockBytes: fc.constantFrom(300, 1500, 2500),
          sinceMs: fc.constantFrom(undefined, undefined, 1000, 25_000),
          search: fc.oneof(
            { weight: 3, arbitrary: fc.record({ grep: word }) },
            fc.constant({ grep: 'needle' }),
            fc.constantFrom(...patterns).map(grep => ({ grep, regex: true })),
          ),
          ignoreCase: fc.boolean(),
        }),
        async ({ lines, format, cuts, blockBytes, sinceMs, ...query }) => {
          const records = recordsOf(lines, format);
          const [a, b] = [cuts[0], cuts[0] + cuts[1]];
          await clear();
          await put(
            '0.log.20260305-100000.gz',
            Buffer.concat(records.slice(0, a)),
          );
          await put(
            '0.log.20260305-110000',
            Buffer.concat(records.slice(a, b)),
          );
          await put('0.log', Buffer.concat(records.slice(b)));
          const sinceTime = sinceMs && timeAt(sinceMs);

          const whole = await read({ sinceTime }, { blockBytes });
          expect(whole).toBe(
            lines
              .filter(({ time }) => !sinceTime || time >= sinceTime)
              .map(line => `${line.time} ${textAsStored(line, format)}\n`)
              .join(''),
          );

          const { search, ignoreCase } = query;
          const oracle = RE2JS.compile(
            search.regex ? search.grep : RE2JS.quote(search.grep),
            ignoreCase ? RE2JS.CASE_INSENSITIVE : 0,
          );
          const all = numbered(whole);
          const wanted = all.filter(({ text }) => oracle.test(plainText(text)));
          const sent = numbered(
            await read({ sinceTime, ...search, ignoreCase }, { blockBytes }),
          );
          expect(sent.filter(({ text }) => text)).toEqual(wanted);
          const places = new Set(all.map(({ place }) => place));
          expect(sent.filter(({ place }) => !places.has(place))).toEqual([]);
          expect([sent[0]?.place, sent.at(-1)?.place]).toEqual([
            all[0]?.place,
            all.at(-1)?.place,
          ]);
          found += wanted.length;
        },
      ),
      { seed: 10, numRuns: 120, endOnFailure: true },
    );
    expect(found).toBeGreaterThan(50);
    expect(passOver.mock.calls.length).toBeGreaterThan(200);
  });

  it('decodes little of a large coloured log to find a rare string, and sends less', async () => {
    const text = n => `\x1b[33mwarn\x1b[0m ${n === 70_000 ? 'needle' : n}`;
    await put('0.log.20260305-100000.gz', cri(0, 50_000, text));
    await put('0.log', cri(50_000, 100_000, text));
    const add = jest.spyOn(LineJoiner.prototype, 'add');
    const sent = numbered(await read({ grep: 'NEEDLE', ignoreCase: true }));
    expect(sent.filter(line => line.text)).toEqual([
      { place: `${timeAt(70_000_000)} 0`, text: text(70_000) },
    ]);
    expect(sent.length).toBeLessThan(100);
    expect(add.mock.calls.length).toBeLessThan(8000);
  });

  it('finds the matches beyond the most that ripgrep reports', async () => {
    const stored = cri(0, 30_000, n => `${n % 2 ? 'odd' : 'even'} ${n}`);
    await put('0.log', stored);
    expect((await read({ grep: 'odd' })).match(/odd/g)).toHaveLength(15_000);
  });

  it('seeks by time, and takes a tail across files', async () => {
    await put('0.log.20260305-090000.gz', cri(0, 80));
    await put('0.log.20260305-100000', cri(80, 100));
    await put('0.log.20260305-100000.gz', 'is being written\n');
    await put('0.log.20260305-110000.tmp', 'half compressed');
    await put('0.log.20260305-110000', cri(100, 50_000));
    await put('0.log', cri(50_000, 50_010));
    await put('10.log', cri(0, 1));
    const add = jest.spyOn(LineJoiner.prototype, 'add');
    expect(await read({ sinceTime: timeAt(49_990_000) })).toBe(
      asSent(cri(49_990, 50_010)),
    );
    expect(add.mock.calls.length).toBeLessThan(2000);
    for (const tailLines of [0, 3, 10, 11, 49_950, 60_000]) {
      expect(await read({ tailLines })).toBe(
        asSent(cri(Math.max(0, 50_010 - tailLines), 50_010)),
      );
    }
  });

  it('reports the size and the last line’s time, also just after a rotation', async () => {
    await put('0.log.20260305-100000', cri(0, 5));
    await put('0.log', '');
    const reader = await open();
    expect(await reader.status()).toEqual({
      bytes: cri(0, 5).length,
      lastTime: timeAt(4000),
    });
    await reader.close();
  });

  it('bounds a line, keeps an unfinished one, converts a zone and leaves out what is no record', async () => {
    await put(
      '0.log',
      `${timeAt(0)} stdout F ${'x'.repeat(5 << 20)}\n\0\0junk\n{"log":1}\n` +
        '2026-03-05T11:00:01.5+01:00 stderr F zoned\n' +
        `${timeAt(2000)} stdout P no new\n${timeAt(2001)} stdout F line`,
    );
    const [long, ...rest] = (await read()).split('\n');
    expect(long).toHaveLength(31 + (1 << 20) + 1);
    expect(rest).toEqual([
      '2026-03-05T10:00:01.500000000Z zoned',
      `${timeAt(2000)} no newline`,
    ]);
  });

  describe('while following', () => {
    /** As the kubelet does: it compresses the older files, renames the newest, and has the runtime open another. */
    async function rotate(number, keep = 9) {
      const old = (await fs.readdir(dir)).filter(n => n !== '0.log').sort();
      for (const [index, name] of old.entries()) {
        if (index < old.length - keep) {
          await fs.rm(join(dir, name));
        } else if (!name.endsWith('.gz')) {
          await put(`${name}.gz`, await fs.readFile(join(dir, name)));
          await fs.rm(join(dir, name));
        }
      }
      const rotated = join(dir, `0.log.20260305-10000${number}`);
      await fs.rename(join(dir, '0.log'), rotated);
      await sleep(30);
      await put('0.log', '');
      return rotated;
    }
    const append = text => fs.appendFile(join(dir, '0.log'), text);
    async function follow(request = {}) {
      const seen = { text: '' };
      seen.ended = collect(await open({ follow: true, ...request }), seen);
      seen.ended.catch(() => {});
      seen.until = text =>
        waitFor(text, () => seen.text.includes(text), { timeoutMs: 10_000 });
      return seen;
    }

    it('loses and repeats nothing through rotations, with a late write and a line in two files', async () => {
      await put('0.log', cri(0, 10));
      const [all, some] = [await follow(), await follow({ grep: 'line 1' })];
      await all.until('line 9');
      const rotated = await rotate(1);
      await append(cri(11, 20));
      await sleep(50);
      await fs.appendFile(rotated, cri(10, 11));
      await all.until('line 19');
      await append(`${timeAt(20_000)} stdout P li\n`);
      await rotate(2);
      await append(`${timeAt(20_001)} stdout F ne`);
      await sleep(400);
      await append(` 20\n${cri(21, 30)}`);
      await put('1.log', '');

      expect(await all.ended).toBe(asSent(cri(0, 30)));
      expect((await some.ended).match(/line \d+/g)).toEqual(
        all.text.match(/line 1\d*/g),
      );
    });

    it('catches up with several rotations that a slow client missed', async () => {
      await put('0.log', cri(0, 10));
      const seen = await follow();
      await seen.until('line 9');
      let release;
      seen.held = new Promise(resolve => (release = resolve));
      for (let n = 1; n <= 4; n++) {
        await append(cri(n * 10, n * 10 + 10));
        await rotate(n);
      }
      await append(cri(50, 60));
      release();
      await seen.until('line 59');
      expect(seen.text).toBe(asSent(cri(0, 60)));
    });

    it('ends, rather than go on after a hole', async () => {
      await put('0.log', cri(0, 10));
      const seen = await follow();
      await seen.until('line 9');
      let release;
      seen.held = new Promise(resolve => (release = resolve));
      for (let n = 1; n <= 3; n++) {
        await rotate(n, 0);
        await append(cri(n * 10, n * 10 + 10));
      }
      release();
      expect(await seen.ended).toBe(asSent(cri(0, 10)));
    });

    it('hears of a line without polling, and ends with the pod’s folder', async () => {
      await put('0.log', '');
      // The timer of the poll never fires, so only a notification can bring the line.
      const { setTimeout: realTimeout } = globalThis;
      const timers = jest
        .spyOn(globalThis, 'setTimeout')
        .mockImplementation((run, ms) =>
          realTimeout(ms === POLL_MS ? () => {} : run, ms),
        );
      const seen = await follow();
      await waitFor('the reader to wait', () =>
        timers.mock.calls.some(([, ms]) => ms === POLL_MS),
      );
      await append(cri(0, 1));
      await seen.until('line 0');
      timers.mockRestore();
      await append(`${timeAt(1000)} stdout P last words\n`);
      await fs.rm(join(root, 'pods/shop_web_a1'), { recursive: true });
      expect(await seen.ended).toMatch(/line 0\n\S+ last words$/);
    });
  });

  describe('stays in its folder', () => {
    it.each([
      ['..', 'web', {}],
      ['shop', '..', {}],
      ['shop', '..%2F..%2Fetc', {}],
      ['shop_web', 'a', {}],
      ['shop', 'web', { uid: 'a1/../../other_db_b2' }],
      ['shop', 'web', { uid: 'db_b2' }],
      ['shop', 'web', { container: '../../other_db_b2/app' }],
      ['shop', 'web', { container: 'app\0' }],
      ['shop', 'web', { run: '../0' }],
      ['shop', 'web', { sinceTime: '2026-13-45T00:00:00Z' }],
    ])('by refusing %s, %s and %j', (namespace, pod, query) => {
      const parameters = new URLSearchParams({ ...NAMES, run: 0, ...query });
      const path = `/api/v1/namespaces/${namespace}/pods/${pod}/log`;
      expect(() => parseLogRequest(`${path}?${parameters}`)).toThrow(
        expect.objectContaining({ status: 400 }),
      );
    });

    it('whatever is linked, and whichever uid is named', async () => {
      const other = join(root, 'pods/other_db_b2');
      await fs.mkdir(join(other, 'app'), { recursive: true });
      await fs.writeFile(
        join(other, 'app/0.log'),
        cri(0, 1, () => 'secret'),
      );
      await fs.writeFile(
        join(root, 'outside'),
        cri(0, 1, () => 'secret'),
      );
      await fs.symlink(other, join(root, 'pods/shop_web_c3'));
      await fs.symlink(join(other, 'app'), join(dir, '../side'));
      await fs.symlink(join(other, 'app/0.log'), join(dir, '1.log'));
      await fs.symlink(join(root, 'outside'), join(dir, '2.log'));
      for (const request of [
        { uid: 'b2' },
        { uid: 'c3' },
        { container: 'side' },
        { run: 1 },
        { run: 2 },
      ]) {
        await expect(read(request)).rejects.toMatchObject({ status: 404 });
      }
      await put('0.log', cri(0, 1));
      await fs.symlink(join(root, 'outside'), join(dir, '0.log.1'));
      expect(await read()).toBe(asSent(cri(0, 1)));
    });

    it('but for Docker’s logs, if their folder is given', async () => {
      const [docker, id] = [join(root, 'containers'), 'f'.repeat(64)];
      const file = join(docker, id, `${id}-json.log`);
      const record = n =>
        recordsOf(
          [{ time: timeAt(n), text: Buffer.from(`${n}`) }],
          'docker',
        )[0];
      await fs.mkdir(join(docker, id), { recursive: true });
      await fs.writeFile(`${file}.10.gz`, gzipSync(record(0)));
      await fs.writeFile(`${file}.2`, record(1));
      await fs.writeFile(file, record(2));
      await fs.writeFile(join(docker, id, 'config.v2.json'), record(3));
      await fs.symlink(file, join(dir, '0.log'));
      await fs.symlink(join(docker, id, 'config.v2.json'), join(dir, '1.log'));
      const roots = { ...setup.roots, docker };

      expect(await read({}, { roots })).toBe(asSent(cri(0, 3, String, 1)));
      await expect(read()).rejects.toMatchObject({ status: 404 });
      await expect(read({ run: 1 }, { roots })).rejects.toMatchObject({
        status: 404,
      });
    });
  });
});
