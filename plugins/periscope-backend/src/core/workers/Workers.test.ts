import { misbehaveTask, sumTask } from '../../__testUtils__/costlyTasks';
import { statusOf } from '../util/HttpError';
import { Workers } from './Workers';
import { handOver } from './workerTask';

jest.setTimeout(120_000);

describe('Workers', () => {
  let workers;
  const run = (user, how?) => workers.run(user, misbehaveTask, [how]);
  const failureOf = how =>
    run('a', how).catch(error => `${statusOf(error)} ${error.message}`);
  afterEach(() => workers.close());

  it('runs a task in another thread, and gives its error the status that it had', async () => {
    workers = new Workers();
    expect(await run('a')).toBeGreaterThan(0);
    expect([await failureOf('reject'), await failureOf('break')]).toEqual([
      '400 Bad input',
      '500 A bug',
    ]);
  });

  it('moves bytes that are handed over, and copies those that others may hold', async () => {
    workers = new Workers();
    const [moved, kept] = [Buffer.alloc(100_000, 1), Buffer.alloc(100_000, 2)];
    const part = kept.subarray(0, 10);
    const sums = [handOver(moved), kept, handOver(part)].map(bytes =>
      workers.run('a', sumTask, [bytes]),
    );
    expect(await Promise.all(sums)).toEqual([100_000, 200_000, 20]);
    expect([moved.length, kept.length]).toEqual([0, 100_000]);
  });

  it('serves another user while one user spins, and ends those tasks when it is closed', async () => {
    workers = new Workers();
    const spinning = Array.from({ length: 8 }, () => failureOf('spin'));
    expect(await run('b')).toBeGreaterThan(0);
    await workers.close();
    expect(new Set(await Promise.all(spinning))).toEqual(
      new Set(['503 Periscope is shutting down. Try again.']),
    );
  });

  it('stops a task at the deadline', async () => {
    workers = new Workers({ deadlineMs: 2000, heapMb: 512 });
    expect(await failureOf('spin')).toMatch(
      /^422 This took more than 2 seconds/,
    );
  });

  it('stops a task at the memory cap, and replaces its thread', async () => {
    workers = new Workers({ deadlineMs: 60_000, heapMb: 128 });
    const before = await run('a');
    expect(await failureOf('grow')).toMatch(/^422 This took more than 128 MB/);
    expect(await run('a')).toBeGreaterThan(before);
  });
});
