import { compareLogLines } from '@periscope/plugin-periscope-common';
import fc from 'fast-check';
import {
  setImmediate as nextTurn,
  setTimeout as sleep,
} from 'node:timers/promises';
import { logTimeOf } from '../logTime';
import { LatestLines } from './LatestLines';
import { Merger } from './Merger';

const line = (pod, ms, message = '') => ({ time: logTimeOf(ms), pod, message });
const batch = lines => ({ lines, through: lines.at(-1).time });

async function drain(merger) {
  const lines = [];
  while (!merger.isDrained) {
    lines.push(...(await merger.take(1000)));
  }
  return lines;
}

it('merges in one order, whenever and in whatever batches the lines come', async () => {
  const steps = fc.array(
    fc.record({
      gaps: fc.array(fc.nat(3), { minLength: 1 }),
      turns: fc.nat(3),
    }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(steps, { minLength: 1, maxLength: 6 }),
      fc.nat(30),
      async (pods, count) => {
        const merger = new Merger();
        const latest = new LatestLines(count);
        const all = [];
        async function* source(own, pod) {
          let [ms, repeat] = [0, 0];
          for (const { gaps, turns } of own) {
            for (let turn = 0; turn < turns; turn++) {
              await nextTurn();
            }
            const lines = [];
            for (const gap of gaps) {
              ms += gap;
              repeat = gap ? 0 : repeat + 1;
              lines.push({
                ...line(`p${pod}`, ms, 'x'.repeat(turns * 20_000)),
                repeat,
              });
            }
            all.push(...lines);
            latest.add(lines);
            yield batch(lines);
          }
        }
        pods.forEach((own, pod) => merger.add(source(own, pod)));
        const places = lines =>
          lines.map(({ time, pod, repeat }) => [time, pod, repeat].join());
        const merged = places(await drain(merger));
        expect(merged).toEqual(places(all.sort(compareLogLines)));
        expect(places(latest.lines())).toEqual(
          merged.slice(Math.max(0, merged.length - count)),
        );
      },
    ),
    { seed: 9, numRuns: 300 },
  );
}, 60_000);

it('while following, waits for an earlier line, but not for ever for a quiet container', async () => {
  const merger = new Merger(300);
  const end = Promise.withResolvers();
  async function* late(ms, lines) {
    await sleep(ms);
    yield batch(lines);
    await end.promise;
  }
  merger.add(late(0, [line('a', 2)]));
  merger.add(late(20, [line('b', 1)]));
  const pods = [];
  while (pods.length < 2) {
    pods.push(...(await merger.take(1000)).map(({ pod }) => pod));
  }
  end.resolve();
  expect(pods).toEqual(['b', 'a']);
});

it('reads no further ahead than its bound while nothing is taken', async () => {
  const merger = new Merger();
  let read = 0;
  async function* endless() {
    for (;;) {
      yield batch([line('a', read++, 'x'.repeat(1000))]);
    }
  }
  const added = merger.add(endless());
  // The source never waits, so within one turn it is read as far as it will be.
  await nextTurn();
  const atBound = read;
  expect(atBound).toBeGreaterThan(100);
  expect(atBound).toBeLessThan(200);
  await nextTurn();
  expect(read).toBe(atBound);

  expect((await merger.take(1000)).length).toBeGreaterThan(100);
  await nextTurn();
  expect(read).toBeGreaterThan(atBound);
  merger.close();
  await added;
});
