import { setTimeout as sleep } from 'node:timers/promises';
import { AsyncCache } from './AsyncCache';

describe('AsyncCache', () => {
  it('shares one load, and forgets a failed one', async () => {
    const cache = new AsyncCache({ maxEntries: 2, ttlMs: 60_000 });
    const load = jest
      .fn()
      .mockRejectedValueOnce(new Error('down'))
      .mockResolvedValue('up');
    await expect(cache.get('a', load)).rejects.toThrow('down');
    expect(
      await Promise.all([cache.get('a', load), cache.get('a', load)]),
    ).toEqual(['up', 'up']);
    expect(load).toHaveBeenCalledTimes(2);
  });

  describe('close to an expiry', () => {
    let now;
    let cache;
    let next;
    let load;
    const at = async ms => {
      now = 1000 + ms;
      // The LRU cache reads the clock once a millisecond.
      await sleep(5);
    };
    beforeEach(async () => {
      jest.spyOn(performance, 'now').mockImplementation(() => now);
      await at(0);
      cache = new AsyncCache({
        maxEntries: 2,
        ttlMs: 10_000,
        refreshAheadMs: 2000,
      });
      await cache.get('a', async () => 'first');
      next = Promise.withResolvers();
      load = jest
        .fn()
        .mockReturnValueOnce(next.promise)
        .mockResolvedValue('third');
      await at(8100);
      await cache.get('a', load);
    });
    afterEach(() => jest.restoreAllMocks());

    it('refreshes once, no sooner than it must, and gives the old value meanwhile', async () => {
      expect(await cache.get('a', load)).toBe('first');
      await cache.get('b', async () => 'other');
      await at(16_000);
      expect(await cache.get('b', load)).toBe('other');
      expect(load).toHaveBeenCalledTimes(1);
    });

    it('takes the refreshed value, whose age counts from the start of its load', async () => {
      await at(9900);
      next.resolve('second');
      await at(10_100);
      expect(await cache.get('a', load)).toBe('second');
      await at(18_200);
      expect(await cache.get('a', load)).toBe('third');
    });

    it('waits for a slow refresh instead of giving an expired value', async () => {
      await at(10_100);
      const waiting = cache.get('a', load);
      next.resolve('second');
      expect([await waiting, load.mock.calls.length]).toEqual(['second', 1]);
    });

    it('keeps a value until its expiry, and no longer, when the refresh fails', async () => {
      next.reject(new Error('down'));
      await at(9900);
      expect(await cache.get('a', load)).toBe('first');
      await at(10_100);
      expect(await cache.get('a', load)).toBe('third');
    });

    it('drops a refresh that began before the entry was forgotten', async () => {
      cache.forget('a');
      next.resolve('second');
      await at(8200);
      expect(await cache.get('a', load)).toBe('third');
    });
  });

  it('holds no more than its bound', async () => {
    const cache = new AsyncCache({ maxEntries: 2, ttlMs: 60_000 });
    for (const key of ['a', 'b', 'c']) {
      await cache.get(key, async () => 'old');
    }
    expect(await cache.get('c', async () => 'new')).toBe('old');
    expect(await cache.get('a', async () => 'new')).toBe('new');
  });
});
