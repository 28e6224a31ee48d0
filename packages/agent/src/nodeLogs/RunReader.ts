import { setTimeout as sleep } from 'node:timers/promises';
import { Cursor } from './files/Cursor';
import { FolderWatch } from './files/FolderWatch';
import { closeAll, LogFile } from './files/LogFile';
import { LogRoots, RunFolder } from './files/RunFolder';
import { BEGINNING, lastTimeIn, seekTail, seekTime } from './files/seek';
import { LineJoiner } from './lines/LineJoiner';
import { LineWriter } from './lines/LineWriter';
import { parseRecord } from './lines/parseRecord';
import { LogRequest } from './logRequest';
import { LogStatus } from './protocol';
import { formatOf } from './search/recordPattern';
import { Hits, Ripgrep } from './search/Ripgrep';
import { Search } from './search/Search';

const BLOCK_BYTES = 128 * 1024;
const PROGRESS_EVERY_MS = 100;
/**
 * How long to wait after a rotation. A runtime opens the new file first, and may briefly still write to the old one.
 */
const SETTLE_MS = 250;
const UNSEARCHED: Hits = { offsets: [], searched: 0 };

export interface ReaderSetup {
  roots: LogRoots;
  ripgrep: Ripgrep;
  blockBytes?: number;
}

type Output<Result = void> = AsyncGenerator<Buffer, Result>;

/**
 * Reads the log of one run of a container across its rotated files, and can follow it. It holds one block at a time.
 */
export class RunReader {
  /** Opens the run's files. The caller must `close` the reader. */
  static async open(
    setup: ReaderSetup,
    request: LogRequest,
    signal: AbortSignal,
  ): Promise<RunReader> {
    const search = Search.of(request);
    const folder = await RunFolder.find(setup.roots, request);
    const files = await folder.open();
    try {
      const lastTime = await lastTimeIn(files);
      const run = { folder, files, lastTime };
      return new RunReader(setup, request, run, search, signal);
    } catch (error) {
      await closeAll(files);
      throw error;
    }
  }

  readonly #writer: LineWriter;
  readonly #joiner = new LineJoiner(line => this.#writer.add(line));
  readonly #blockBytes: number;
  readonly #startMs = performance.now();
  #caughtUpMs: number | undefined;

  private constructor(
    private readonly setup: ReaderSetup,
    private readonly request: LogRequest,
    private readonly run: {
      folder: RunFolder;
      /** The files that have not yet been read to their end. */
      files: LogFile[];
      lastTime: string | undefined;
    },
    private readonly search: Search | undefined,
    private readonly signal: AbortSignal,
  ) {
    this.#writer = new LineWriter(request.sinceTime, search?.matches);
    this.#blockBytes = setup.blockBytes ?? BLOCK_BYTES;
  }

  async status(): Promise<LogStatus> {
    const bytes = await this.run.folder.bytes();
    const { pending } = this.#joiner;
    const times = [this.run.lastTime, this.#writer.latest];
    return {
      bytes,
      lastTime: times.filter(Boolean).sort().at(-1),
      caughtUpMs: this.#caughtUpMs,
      unfinished:
        pending && this.request.follow
          ? this.#writer.preview(pending)?.toString('base64')
          : undefined,
    };
  }

  /** Yields whole lines, except that the very last may lack its newline. Some of the buffers are empty. */
  async *output(): Output {
    const { files } = this.run;
    for (let offset = await this.#seek(); files.length > 0; offset = 0) {
      const cursor = new Cursor(files[0], offset, this.#blockBytes);
      yield* this.#drain(cursor, await this.#hitsFrom(cursor));
      if (files.length === 1 && this.request.follow) {
        files.push(...(yield* this.#follow(cursor)));
      }
      const last = parseRecord(cursor.rest.toString('latin1'));
      const mayGoOn = files.length === 1;
      this.#joiner.add(last && mayGoOn ? { ...last, endsLine: false } : last);
      await closeAll(files.splice(0, 1));
    }
    if (this.#joiner.pending) {
      this.#writer.add(this.#joiner.pending);
      yield this.#writer.take();
    }
  }

  close(): Promise<void> {
    return closeAll(this.run.files.splice(0));
  }

  /** Closes the files before the starting position, and returns its offset in the first remaining file. */
  async #seek(): Promise<number> {
    const { files } = this.run;
    const { sinceTime, tailLines } = this.request;
    const [, { index, offset }] = [
      sinceTime ? await seekTime(files, sinceTime) : BEGINNING,
      tailLines === undefined ? BEGINNING : await seekTail(files, tailLines),
    ].sort((a, b) => a.index - b.index || a.offset - b.offset);
    await closeAll(files.splice(0, index));
    return offset;
  }

  async #hitsFrom({ file, offset }: Cursor): Promise<Hits> {
    const format = this.search && formatOf(await file.head());
    const pattern = format && this.search?.patternFor(format);
    const isWorthAProcess =
      file.isCompressed ||
      (await file.sizeOnDisk()) - offset > this.#blockBytes;
    if (!pattern || !isWorthAProcess) {
      return UNSEARCHED;
    }
    const blocks = new Cursor(file, offset, this.#blockBytes).blocks();
    return this.setup.ripgrep.search(pattern, blocks, this.signal);
  }

  async *#drain(cursor: Cursor, { offsets, searched } = UNSEARCHED): Output {
    let [end, nextHit, markedMs] = [0, 0, performance.now()];
    for await (const block of cursor.blocks()) {
      this.signal.throwIfAborted();
      end += block.length;
      const hasHit = end > searched || offsets[nextHit] < end;
      while (offsets[nextHit] < end) {
        nextHit++;
      }
      if (hasHit || !this.#writer.mayPassOver) {
        this.#joiner.addAll(block);
      } else {
        this.#joiner.passOver(block);
      }
      if (performance.now() - markedMs >= PROGRESS_EVERY_MS) {
        markedMs = performance.now();
        this.#writer.markProgress();
      }
      yield this.#writer.take();
    }
    this.#writer.markProgress();
    yield this.#writer.take();
  }

  /**
   * Reads a file for as long as it is written, and returns the files after it. If it is unsure which those are, it
   * returns none: the portal then requests the log again, looks for its last line, and reports a gap if that is gone.
   */
  async *#follow(cursor: Cursor): Output<LogFile[]> {
    const { folder } = this.run;
    const watch = new FolderWatch(folder.dir);
    try {
      for (;;) {
        await watch.change();
        this.signal.throwIfAborted();
        const checkedMs = performance.now() - this.#startMs;
        const state = await folder.stateOf(cursor.file);
        if (state === 'rotated') {
          await sleep(SETTLE_MS);
        }
        const { isCompressed } = cursor.file;
        if (!isCompressed && (await cursor.file.sizeOnDisk()) < cursor.offset) {
          return [];
        }
        yield* this.#drain(cursor);
        if (state !== 'written') {
          return state === 'rotated' ? await folder.openAfter(cursor.file) : [];
        }
        this.#caughtUpMs = Math.floor(checkedMs);
      }
    } finally {
      watch.close();
    }
  }
}
