import fc from 'fast-check';
import { Readable } from 'node:stream';
import { HttpError } from '../../../core/util/HttpError';
import { logTimeOf, toLogTime } from '../logTime';
import { ContainerLog } from './ContainerLog';
import { LineSplitter, MAX_LINE_BYTES } from './LineSplitter';

const NAME = { cluster: 'c', namespace: 'n', pod: 'p', container: 'x' };
const START = Date.parse('2026-03-05T10:00:00Z');

/** Serves runs as a kubelet does, in chunks of the given sizes, and breaks each connection where it is told to. */
function kubelet({ runs, sizes = [1000], breaks = [] }) {
  const self = { current: 0, gaps: [] };
  const cuts = [...breaks];
  self.log = new ContainerLog(NAME, {
    onGap: after => self.gaps.push(after),
    async open(query) {
      const lines = runs[self.current - (query.has('previous') ? 1 : 0)];
      if (!lines) {
        throw new HttpError(400, 'no previous run');
      }
      const since = toLogTime(query.get('sinceTime') ?? '') ?? '';
      const bytes = Buffer.from(
        lines
          .filter(({ time }) => time >= since)
          .map(l => `${l.time} ${l.message}\n`)
          .join(''),
      );
      const end = cuts.shift() ?? Infinity;
      async function* chunks() {
        for (let at = 0, turn = 0; at < bytes.length; turn++) {
          if (at >= end) {
            throw new Error('reset');
          }
          const next = Math.min(end, at + sizes[turn % sizes.length]);
          yield bytes.subarray(at, next);
          at = next;
        }
      }
      return { body: Readable.from(chunks()) };
    },
  });
  self.readAll = async () => {
    const read = [];
    for (;;) {
      try {
        for await (const lines of self.log.read({})) {
          read.push(...lines.map(({ time, message }) => ({ time, message })));
        }
        return read;
      } catch (error) {
        if (error.statusCode !== 502) {
          throw error;
        }
      }
    }
  };
  return self;
}

describe('a container’s log', () => {
  it('is exactly its lines, in order, for any chunking, any reconnects and a restart', async () => {
    const step = fc.record({
      // 0 repeats a time, and a negative one is a line that was stamped before the one above it.
      ms: fc.constantFrom(0, 0, 1, 400, 2500, -1),
      message: fc.oneof(
        fc.constantFrom(
          'same',
          '',
          ' ',
          'é😀\r',
          '2026-03-05T10:00:00.000000000Z x',
        ),
        fc.string({ unit: 'grapheme' }),
      ),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(step, { minLength: 1, maxLength: 40, size: 'max' }),
        fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 }),
        fc.array(fc.nat(900), { maxLength: 12 }),
        fc.tuple(fc.nat(40), fc.nat(40)),
        async (steps, sizes, breaks, [seen, rest]) => {
          let ms = START;
          const source = steps.map(({ ms: gap, message }, index) => {
            ms += Math.max(gap, 0);
            const early = `${logTimeOf(ms - 1).slice(0, 23)}${String(index + 1).padStart(6, '0')}Z`;
            const isAfterEarly = steps[index - 1]?.ms < 0 && gap === 0;
            ms += isAfterEarly ? 1 : 0;
            return { time: gap < 0 ? early : logTimeOf(ms), message };
          });
          const next = [{ time: logTimeOf(ms + 5), message: 'same' }];
          const first = source.slice(0, seen + 1);
          const runs = [first, next];
          const node = kubelet({ runs, sizes, breaks });

          const read = await node.readAll();
          // More is written, and the container restarts, while nobody reads.
          runs[0] = source.slice(0, seen + 1 + rest);
          node.current = 1;
          read.push(...(await node.readAll()), ...(await node.readAll()));

          expect(read).toEqual([...runs[0], ...next]);
          expect(node.gaps).toEqual([]);
        },
      ),
      { seed: 9, numRuns: 2000 },
    );
  }, 60_000);

  it('marks a gap where the rest of what it was reading is no longer to be had', async () => {
    const line = seconds => ({
      time: logTimeOf(START + seconds * 1000),
      message: `${seconds}`,
    });
    const runs = [[line(1)]];
    const node = kubelet({ runs });
    await node.readAll();
    runs[0] = [line(9)];
    expect(await node.readAll()).toEqual([line(9)]);
    runs.push([line(20)], [line(30)]);
    node.current = 2;
    expect(await node.readAll()).toEqual([line(20), line(30)]);
    expect(node.gaps).toEqual([line(1).time, line(9).time]);
  });
});

describe('the splitting of lines', () => {
  const TIME = '2026-03-05T10:00:00.000000001Z';

  it.each([1000, 3 * MAX_LINE_BYTES])(
    'cuts a line past 1 MiB between characters, and keeps the next, in chunks of %d',
    size => {
      const fits = 'a'.repeat(MAX_LINE_BYTES);
      const bytes = Buffer.from(
        `${TIME} ${fits}\n${TIME} ${fits.slice(1)}é${fits}\n${TIME} next\n`,
      );
      const splitter = new LineSplitter();
      const lines = [];
      for (let at = 0; at < bytes.length; at += size) {
        lines.push(...splitter.push(bytes.subarray(at, at + size)));
      }
      expect(
        lines.map(({ message, cut }) => [message.length, message.at(-1), cut]),
      ).toEqual([
        [MAX_LINE_BYTES, 'a', undefined],
        [MAX_LINE_BYTES - 1, 'a', true],
        [4, 't', undefined],
      ]);
    },
  );

  it.each([
    ['2026-03-05T12:00:00.000000001+02:00', TIME],
    ['2026-03-05T10:00:00.5Z', '2026-03-05T10:00:00.500000000Z'],
    ['2026-03-05T00:00:00-00:30', '2026-03-05T00:30:00.000000000Z'],
    ['unable', undefined],
  ])('reads the time %s as %s', (stamp, time) => {
    expect(new LineSplitter().push(Buffer.from(`${stamp} to\n`))[0].time).toBe(
      time,
    );
  });
});
