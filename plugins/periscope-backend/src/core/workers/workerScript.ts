import { toError } from '@periscope/plugin-periscope-common';
import { constants, getPriority, setPriority } from 'node:os';
import { workerData } from 'node:worker_threads';
import { worker } from 'workerpool';
import { statusOf } from '../util/HttpError';
import { loadTask } from './workerTask';

/** What each thread runs. It is imported for its path, which differs between the source and a build. */
export const WORKER_SCRIPT = __filename;

/** An error loses its class between threads, so its status is sent along. */
export type TaskReply =
  { result: unknown } | { status: number; message: string; stack?: string };

async function run(
  file: string,
  name: string,
  args: unknown[],
): Promise<TaskReply> {
  try {
    return { result: await loadTask(file, name).run(...args) };
  } catch (error) {
    const { message, stack } = toError(error);
    return { status: statusOf(error), message, stack };
  }
}

if (workerData === WORKER_SCRIPT) {
  // Only on Linux is the priority the thread's own, and not the whole portal's.
  if (process.platform === 'linux') {
    setPriority(
      Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL),
    );
  }
  worker({ run });
}
