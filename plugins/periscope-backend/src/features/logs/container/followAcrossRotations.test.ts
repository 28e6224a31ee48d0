import { logTimeOf } from '../logTime';
import {
  followAcrossRotations,
  SkippedFileError,
} from './followAcrossRotations';

const OPENED = Date.parse('2026-03-05T10:00:00Z');
const timeAt = (seconds: number) => logTimeOf(OPENED + seconds * 1000);

/**
 * Each line is [when it was written, when it arrives], in seconds after the request. `fileStart` is when the file that is
 * current began. The stream ends 10 s after its last line.
 */
async function follow(
  lines: number[][],
  fileStart: number | undefined,
  skew = 0,
) {
  jest.useFakeTimers({ now: OPENED });
  const until = (seconds: number) =>
    new Promise(resolve =>
      setTimeout(resolve, OPENED + seconds * 1000 - Date.now()),
    );
  async function* batches() {
    for (const [arrives, batch] of Map.groupBy(lines, line => line[1])) {
      await until(arrives);
      yield batch.map(([written]) => ({
        time: timeAt(written + skew),
        message: String(written),
      }));
    }
    await until(lines.at(-1)[1] + 10);
  }
  const result = { read: [], looks: 0, hasSkipped: false };
  const reading = (async () => {
    for await (const batch of followAcrossRotations(batches(), async () => {
      result.looks++;
      return fileStart === undefined ? undefined : timeAt(fileStart + skew);
    })) {
      result.read.push(...batch.map(({ message }) => Number(message)));
    }
  })().catch(error => (result.hasSkipped = error instanceof SkippedFileError));
  await jest.runAllTimersAsync();
  await reading;
  return result;
}

describe('a log that a kubelet follows', () => {
  afterEach(() => jest.useRealTimers());

  const onTime = (...seconds: number[]) => seconds.map(at => [at, at]);
  const START = onTime(1, 2, 4, 6);

  it.each([0, 600])(
    'ends before a jump that follows a late line, if the file has changed (the node is %i s ahead)',
    async skew => {
      expect(
        await follow(
          [...START, [7, 50], [8, 50], [45, 50], [46, 50]],
          45,
          skew,
        ),
      ).toEqual({
        read: [1, 2, 4, 6, 7, 8],
        looks: 1,
        hasSkipped: true,
      });
    },
  );

  it('goes on past such a jump if the file is the same', async () => {
    expect(await follow([...START, [7, 50], [49, 50]], -100)).toEqual({
      read: [1, 2, 4, 6, 7, 49],
      looks: 1,
      hasSkipped: false,
    });
  });

  it.each([0.3, undefined])(
    'ends when the kubelet missed a rotation at the start, and so has fallen silent (the new file begins at %s)',
    async fileStart => {
      expect(
        await follow(
          [
            [-1, 0.5],
            [0.2, 0.5],
          ],
          fileStart,
        ),
      ).toEqual({ read: [-1, 0.2], looks: 1, hasSkipped: true });
    },
  );

  it('asks nothing about the pauses of a reader that keeps up, whatever is rotated', async () => {
    expect(await follow([...START, ...onTime(30, 90)], 89)).toMatchObject({
      looks: 0,
      hasSkipped: false,
    });
  });

  it('asks nothing about old pauses, nor about a container that has long been quiet', async () => {
    expect(
      await follow(
        [
          [-900, 0],
          [-600, 0],
          [-300, 0],
          [20, 20],
        ],
        19,
      ),
    ).toMatchObject({ looks: 0, hasSkipped: false });
  });
});
