import { BigIntStats } from 'node:fs';
import { lstat, readdir, realpath } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { LogRequest } from '../logRequest';
import { RequestError } from '../RequestError';
import { closeAll, LogFile } from './LogFile';

const MAX_FILES = 100;
const MAX_TRIES = 5;
const DOCKER_LOG = /^([0-9a-f]{64})\/\1-json\.log$/;
/** The kubelet adds the time of the rotation, and Docker a number that grows with age. */
const ROTATED = /^\.(?:(\d{8}-\d{6})|(\d{1,6}))(?:\.gz)?$/;

/** The folders that hold logs, as real paths without symbolic links. */
export interface LogRoots {
  pods: string;
  /** The only place outside a container's own folder that a link may lead to. */
  docker?: string;
}

/** The files of one run of a container. */
export class RunFolder {
  /**
   * The folder's name contains the authorized namespace and pod, so a forged uid cannot select another pod's folder.
   */
  static async find(roots: LogRoots, request: LogRequest): Promise<RunFolder> {
    const { namespace, pod, uid, container, run } = request;
    const dir = join(roots.pods, `${namespace}_${pod}_${uid}`, container);
    if ((await unlessMissing(realpath(dir))) !== dir) {
      throw noSuchLog();
    }
    const path = join(dir, `${run}.log`);
    const target = (await unlessMissing(realpath(path))) ?? path;
    if (
      target !== path &&
      !(roots.docker && DOCKER_LOG.test(relative(roots.docker, target)))
    ) {
      throw new RequestError(404, 'The log is a link that leaves its folder.');
    }
    return new RunFolder(target, join(dir, `${run + 1}.log`));
  }

  readonly dir: string;

  private constructor(
    private readonly current: string,
    private readonly nextRun: string,
  ) {
    this.dir = dirname(current);
  }

  /** Opens a consistent snapshot of the run's files, oldest first. */
  async open(): Promise<LogFile[]> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const before = await this.#list();
      if (before.length === 0) {
        throw noSuchLog();
      }
      const files: LogFile[] = [];
      let isWhole = false;
      try {
        for (const { path } of before) {
          const file = await unlessMissing(LogFile.open(path));
          files.push(...(file ? [file] : []));
        }
        // A rotation meanwhile would have hidden a file.
        const inodes = files.map(({ inode }) => inode).join();
        isWhole = [before, await this.#list()].every(
          list => list.map(({ stats }) => stats.ino).join() === inodes,
        );
      } finally {
        await closeAll(isWhole ? [] : files);
      }
      if (isWhole) {
        return files;
      }
    }
    throw new Error('the log is rotated faster than it can be opened');
  }

  /**
   * Opens the files that follow `file`. Returns none if `file` is gone, because files in between may be missing too.
   */
  async openAfter(file: LogFile): Promise<LogFile[]> {
    const files = await this.open();
    let kept = files.length;
    try {
      let index = files.findIndex(({ inode }) => inode === file.inode);
      if (index < 0) {
        const [own, ...heads] = await Promise.all(
          [file, ...files].map(each => each.head()),
        );
        index = heads.findIndex(head => own.length > 0 && head.equals(own));
      }
      kept = index < 0 ? files.length : index + 1;
      return files.slice(kept);
    } finally {
      await closeAll(files.slice(0, kept));
    }
  }

  async stateOf(file: LogFile): Promise<'written' | 'rotated' | 'ended'> {
    const hasRestarted = await statsOf(this.nextRun);
    const current = await statsOf(this.current);
    if (current && current.ino !== file.inode) {
      return 'rotated';
    }
    return hasRestarted || (await file.isDeleted()) ? 'ended' : 'written';
  }

  async bytes(): Promise<number> {
    const files = await this.#list();
    return files.reduce((sum, { stats }) => sum + Number(stats.size), 0);
  }

  async #list(): Promise<Array<{ path: string; stats: BigIntStats }>> {
    const base = basename(this.current);
    const names = new Set(await unlessMissing(readdir(this.dir)));
    const rotated = [...names]
      // While it is being compressed, a file is there twice, and Docker's .gz is not yet whole.
      .filter(
        name =>
          name.startsWith(base) &&
          !(name.endsWith('.gz') && names.has(name.slice(0, -3))),
      )
      .flatMap(name => {
        const [, time, age] = ROTATED.exec(name.slice(base.length)) ?? [];
        const order = time ? Number(time.replace('-', '')) : -Number(age);
        return Number.isNaN(order) ? [] : { name, order };
      })
      .sort((a, b) => a.order - b.order)
      .map(({ name }) => join(this.dir, name));
    const files = await Promise.all(
      [...rotated, this.current].slice(-MAX_FILES).map(async path => {
        const stats = await statsOf(path);
        return stats?.isFile() ? [{ path, stats }] : [];
      }),
    );
    return files.flat();
  }
}

function noSuchLog(): RequestError {
  return new RequestError(404, 'This node has no such log.');
}

function statsOf(path: string): Promise<BigIntStats | undefined> {
  return unlessMissing(lstat(path, { bigint: true }));
}

async function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(code)) {
      return undefined;
    }
    throw error;
  }
}
