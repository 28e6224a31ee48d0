/** A function that runs in a worker thread. Its arguments and its result are copied, so large ones must be bytes or text. */
export interface WorkerTask<Args extends unknown[], Result> {
  /** The module that defines it, which the thread loads. */
  file: string;
  run(...args: Args): Result | Promise<Result>;
}

/** Runs a task in a worker thread, out of one user's share of them. */
export type Offload = <Args extends unknown[], Result>(
  task: WorkerTask<Args, Result>,
  ...args: Args
) => Promise<Result>;

const defined = new Map<string, WorkerTask<never, unknown>>();

/**
 * Defines a task at the top level of a module, whose `__filename` is `file`. Keep that module's imports few, since each
 * thread loads them.
 */
export function workerTask<Args extends unknown[], Result>(
  file: string,
  run: (...args: Args) => Result | Promise<Result>,
): WorkerTask<Args, Result> {
  const task = { file, run };
  defined.set(`${file}#${run.name}`, task);
  return task;
}

export function loadTask(
  file: string,
  name: string,
): WorkerTask<unknown[], unknown> {
  require(file);
  const task = defined.get(`${file}#${name}`);
  if (!task) {
    throw new Error(`${file} defines no worker task ${name}`);
  }
  return task as WorkerTask<unknown[], unknown>;
}

const handedOver = new WeakSet<object>();

/**
 * Marks a task's argument to be moved to the thread instead of copied, after which it is empty here. Copies of many
 * megabytes would each cost the event loop a full garbage collection.
 */
export function handOver(bytes: Uint8Array): Uint8Array {
  // A small Buffer is a view of a pool that others share.
  if (bytes.byteLength === bytes.buffer.byteLength) {
    handedOver.add(bytes);
  }
  return bytes;
}

/** The memory of those arguments that were given to `handOver`. */
export function transferListOf(args: unknown[]): ArrayBufferLike[] {
  return args.flatMap(arg =>
    ArrayBuffer.isView(arg) && handedOver.has(arg) ? [arg.buffer] : [],
  );
}
