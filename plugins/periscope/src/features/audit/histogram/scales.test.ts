import { axisTop, timeTicks } from './scales';

describe("the histogram's axes", () => {
  it.each([
    [0, 2],
    [1, 2],
    [3, 4],
    [20, 20],
    [21, 40],
    [999, 1000],
    [123_456, 140_000],
  ])('hold a bar of %i under %i', (highest, top) => {
    expect(axisTop(highest)).toBe(top);
  });

  it.each([1000, 60_000, 3_600_000, 86_400_000])(
    'have one to six different labels for buckets of %i ms',
    bucketMs => {
      for (let length = 1; length <= 61; length++) {
        const buckets = Array.from({ length }, (_, index) => ({
          start: new Date(index * bucketMs).toISOString(),
          counts: {},
        }));
        const labels = timeTicks({
          buckets,
          bucketMs,
          total: 0,
          truncated: false,
        }).map(({ label }) => label);
        expect(labels.length).toBeGreaterThan(0);
        expect(labels.length).toBeLessThanOrEqual(6);
        expect(new Set(labels).size).toBe(labels.length);
      }
    },
  );
});
