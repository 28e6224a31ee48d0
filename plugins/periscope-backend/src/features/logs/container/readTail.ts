import { LogLine } from '@periscope/plugin-periscope-common';
import { shiftSeconds } from '../logTime';
import { LatestLines } from '../merge/LatestLines';
import { ContainerLog, ReadOptions } from './ContainerLog';

/** Covers what is written between the start of the read and the kubelet's answer. */
const SPARE_LINES = 50;
const WINDOWS_SECONDS = [60, 3600];

/**
 * The last `count` lines that `select` takes, and the log that they came from, which goes on after them. The API can
 * neither search nor read backwards, so it is asked for a little at first, and for all only if that was too little.
 */
export async function readTail(
  newLog: () => ContainerLog,
  options: ReadOptions & { count: number; endsAt?: string },
  select: (lines: LogLine[]) => Promise<LogLine[]>,
): Promise<{ latest: LatestLines; log: ContainerLog }> {
  const { count, endsAt, since = '' } = options;
  const attempt = async (part: Partial<ReadOptions>) => {
    const [log, latest] = [newLog(), new LatestLines(count)];
    // tailLines counts the pieces in which long lines are stored, so it may begin in the middle of one, or among
    // lines with one time, which then cannot be numbered.
    let doubtful: string | undefined;
    for await (const lines of log.read({ ...options, ...part })) {
      doubtful ??= part.tailLines ? lines[0].time : '';
      const edge = doubtful;
      latest.add(
        await select(edge ? lines.filter(({ time }) => time > edge) : lines),
      );
    }
    const isSure = log.bookmark && log.bookmark.time !== doubtful;
    return { log, latest, isEnough: isSure && latest.isFull };
  };

  const parts: Array<Partial<ReadOptions>> = endsAt
    ? WINDOWS_SECONDS.map(seconds => shiftSeconds(endsAt, -seconds))
        .filter(from => from > since)
        .map(from => ({ since: from }))
    : [{ tailLines: Math.ceil(count * 1.25) + SPARE_LINES }];
  for (const part of parts) {
    const result = await attempt({
      ...part,
      previous: options.previous === true,
    });
    if (result.isEnough) {
      return result;
    }
  }
  return attempt({});
}
