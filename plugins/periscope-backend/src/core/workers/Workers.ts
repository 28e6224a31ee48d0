import { ServiceUnavailableError } from '@backstage/errors';
import { toError } from '@periscope/plugin-periscope-common';
import { availableParallelism } from 'node:os';
import { Pool, pool } from 'workerpool';
import { FairQueue } from '../util/FairQueue';
import { HttpError } from '../util/HttpError';
import { TaskReply, WORKER_SCRIPT } from './workerScript';
import { transferListOf, WorkerTask } from './workerTask';

const THREADS = Math.min(4, Math.max(2, availableParallelism() - 1));
const LIMITS = { deadlineMs: 30_000, heapMb: 512 };

/**
 * The threads for work whose cost a user or a cluster controls, since the event loop is the whole portal's. They start
 * when first needed. One that passes the deadline or the memory cap is replaced.
 */
export class Workers {
  readonly #pool: Pool;
  readonly #queue = new FairQueue({
    running: THREADS,
    runningPerUser: THREADS - 1,
    waitingPerUser: 1000,
    waitingBytesPerUser: 64 * 1024 * 1024,
    what: 'files, diffs and searches',
  });
  #isClosed = false;

  constructor(private readonly limits = LIMITS) {
    this.#pool = pool(WORKER_SCRIPT, {
      workerType: 'thread',
      maxWorkers: THREADS,
      workerTerminateTimeout: 10,
      workerThreadOpts: {
        workerData: WORKER_SCRIPT,
        resourceLimits: { maxOldGenerationSizeMb: limits.heapMb },
        // The portal's own options would load its instrumentation again in each thread.
        env: {},
        execArgv: WORKER_SCRIPT.endsWith('.ts')
          ? [
              '--require',
              require.resolve('@backstage/cli/config/nodeTransform.cjs'),
            ]
          : [],
      },
    });
  }

  async run<Args extends unknown[], Result>(
    user: string,
    task: WorkerTask<Args, Result>,
    args: Args,
  ): Promise<Result> {
    const reply = await this.#queue.run(
      user,
      () => this.#send([task.file, task.run.name, args], transferListOf(args)),
      bytesIn(args, 3),
    );
    if ('result' in reply) {
      return reply.result as Result;
    }
    const { status, message, stack } = reply;
    throw status === 500
      ? Object.assign(new Error(message), { stack })
      : new HttpError(status, message);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#pool.terminate(true);
  }

  async #send(message: unknown[], transfer: object[]): Promise<TaskReply> {
    const { deadlineMs, heapMb } = this.limits;
    try {
      this.#throwIfClosed();
      return await this.#pool
        .exec('run', message, { transfer })
        .timeout(deadlineMs);
    } catch (error) {
      this.#throwIfClosed();
      const { name, message: why } = toError(error);
      // The pool passes on only the message of a thread's ERR_WORKER_OUT_OF_MEMORY.
      const isOutOfMemory = why.includes('reaching memory limit');
      if (name === 'TimeoutError' || isOutOfMemory) {
        const cost = isOutOfMemory
          ? `${heapMb} MB of memory`
          : `${deadlineMs / 1000} seconds`;
        throw new HttpError(
          422,
          `This took more than ${cost} to process, and was stopped. Use a smaller file or object, or a simpler search.`,
        );
      }
      throw error;
    }
  }

  #throwIfClosed(): void {
    if (this.#isClosed) {
      throw new ServiceUnavailableError(
        'Periscope is shutting down. Try again.',
      );
    }
  }
}

/** Counts the buffers and strings in the top levels of a value, which is where tasks take their large arguments. */
function bytesIn(value: unknown, levels: number): number {
  if (typeof value === 'string') {
    return value.length;
  }
  if (ArrayBuffer.isView(value)) {
    return value.byteLength;
  }
  return levels > 0 && typeof value === 'object'
    ? Object.values(value ?? {}).reduce<number>(
        (sum, item) => sum + bytesIn(item, levels - 1),
        0,
      )
    : 0;
}
