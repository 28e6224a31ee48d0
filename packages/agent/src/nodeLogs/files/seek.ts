import { addSeconds, parseRecord } from '../lines/parseRecord';
import { LogFile } from './LogFile';

/** How far out of order a file's times may be without a line being missed. */
const DISORDER_SECONDS = 10;
const PROBE_BYTES = 64 * 1024;
const NEWLINE = 0x0a;

/** The start of a record, among a run's files. */
export interface Place {
  index: number;
  offset: number;
}

export const BEGINNING: Place = { index: 0, offset: 0 };

/** Finds a position shortly before the first record of that time. A compressed file is always read from its start. */
export async function seekTime(files: LogFile[], time: string): Promise<Place> {
  const target = addSeconds(time, -DISORDER_SECONDS);
  const isEarlier = async (file: LogFile, offset: number): Promise<boolean> =>
    ((await timeAt(file, offset)) ?? target) < target;

  let index = files.length - 1;
  while (index > 0 && !(await isEarlier(files[index], 0))) {
    index--;
  }
  const file = files[index];
  let [low, high] = [0, file.isCompressed ? 0 : await file.sizeOnDisk()];
  while (high - low > PROBE_BYTES) {
    const middle = Math.floor((low + high) / 2);
    const end = (await file.slice(middle, PROBE_BYTES)).indexOf(NEWLINE);
    if (end >= 0 && (await isEarlier(file, middle + end + 1))) {
      low = middle + end + 1;
    } else {
      high = middle;
    }
  }
  return { index, offset: low };
}

/** Finds the start of the last `count` records. As in the kubelet, a long line counts as several records. */
export async function seekTail(
  files: LogFile[],
  count: number,
): Promise<Place> {
  for (let index = files.length - 1, left = count; index >= 0; index--) {
    const starts = await lastStarts(files[index], left + 1);
    if (starts.length > left) {
      return { index, offset: starts[0] };
    }
    left -= starts.length - 1;
  }
  return BEGINNING;
}

export async function lastTimeIn(
  files: LogFile[],
): Promise<string | undefined> {
  const { index, offset } = await seekTail(files, 1);
  return timeAt(files[index], offset);
}

async function timeAt(
  file: LogFile,
  offset: number,
): Promise<string | undefined> {
  const bytes = await file.slice(offset, PROBE_BYTES);
  const end = bytes.indexOf(NEWLINE);
  return parseRecord(bytes.toString('latin1', 0, end < 0 ? undefined : end))
    ?.time;
}

/** The last places where a record begins, the one after the final newline included. */
async function lastStarts(file: LogFile, count: number): Promise<number[]> {
  const size = file.isCompressed ? 0 : await file.sizeOnDisk();
  for (let window = PROBE_BYTES; ; window *= 4) {
    const from = Math.max(0, size - window);
    let starts = from === 0 ? [0] : [];
    let offset = from;
    for await (const bytes of file.bytes(from, PROBE_BYTES)) {
      for (let at = bytes.indexOf(NEWLINE); at >= 0;) {
        starts.push(offset + at + 1);
        at = bytes.indexOf(NEWLINE, at + 1);
      }
      offset += bytes.length;
      starts = starts.length > 2 * count ? starts.slice(-count) : starts;
    }
    if (from === 0 || starts.length >= count) {
      return starts.slice(-count);
    }
  }
}
