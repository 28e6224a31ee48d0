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

  it('holds no more than its bound', async () => {
    const cache = new AsyncCache({ maxEntries: 2, ttlMs: 60_000 });
    for (const key of ['a', 'b', 'c']) {
      await cache.get(key, async () => 'old');
    }
    expect(await cache.get('c', async () => 'new')).toBe('old');
    expect(await cache.get('a', async () => 'new')).toBe('new');
  });
});
