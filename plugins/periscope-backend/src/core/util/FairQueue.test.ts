import { FairQueue } from './FairQueue';

const LIMITS = {
  running: 2,
  runningPerUser: 1,
  waitingPerUser: 3,
  waitingBytesPerUser: 100,
  what: 'chores',
};
const settle = () => new Promise(setImmediate);

function queueOf(limits = LIMITS) {
  const queue = new FairQueue(limits);
  const started = [];
  const ends = new Map();
  const add = (job, bytes?) =>
    queue.run(
      job[0],
      () => new Promise(end => ends.set(job, end) && started.push(job)),
      bytes,
    );
  const finish = async job => {
    ends.get(job)();
    await settle();
  };
  return { add, finish, started };
}

describe('FairQueue', () => {
  it('keeps a place free of one user, and gives waiting users turns', async () => {
    const { add, finish, started } = queueOf();
    ['a1', 'a2', 'a3', 'b1', 'b2', 'c1'].forEach(job => add(job));
    await settle();
    expect(started).toEqual(['a1', 'b1']);
    for (const job of ['a1', 'b1', 'c1']) {
      await finish(job);
    }
    expect(started).toEqual(['a1', 'b1', 'c1', 'a2', 'b2']);
  });

  it('rejects a user with too much waiting, and no other user', async () => {
    const { add, started } = queueOf();
    ['a1', 'a2', 'a3', 'a4', 'b1'].forEach(job => add(job));
    add('b2', 101);
    await settle();
    await expect(add('a5')).rejects.toThrow('too many chores');
    await expect(add('b3')).rejects.toMatchObject({ statusCode: 429 });
    expect(started).toEqual(['a1', 'b1']);
  });

  it('goes on after work that fails', async () => {
    const queue = new FairQueue(LIMITS);
    await expect(
      queue.run('a', () => Promise.reject(new Error('no'))),
    ).rejects.toThrow('no');
    expect(await queue.run('a', async () => 1)).toBe(1);
  });
});
