import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import pLimit from 'p-limit';
import { messageOf } from '../../log';

const AT_ONCE = 4;
/** With more matches than this, few blocks could be skipped anyway. */
const MAX_HITS = 5000;

const FLAGS = [
  '--no-config',
  '--text',
  '--encoding=none',
  '--color=never',
  '--no-line-number',
  '--no-filename',
  '--byte-offset',
  '--max-columns=1',
  `--max-count=${MAX_HITS}`,
];

/** Where the records that match begin, in order; and how much was searched. */
export interface Hits {
  offsets: number[];
  searched: number;
}

/** Runs ripgrep on standard input. It never receives a path, so it opens no files. */
export class Ripgrep {
  static async find(program: string): Promise<Ripgrep> {
    try {
      await promisify(execFile)(program, ['--version']);
    } catch (error) {
      throw new Error(
        `Cannot run ripgrep (${messageOf(error)}). Put rg on PATH, or give --ripgrep.`,
      );
    }
    return new Ripgrep(program);
  }

  readonly #limit = pLimit(AT_ONCE);

  private constructor(private readonly program: string) {}

  search(
    pattern: string,
    blocks: AsyncIterable<Buffer>,
    signal: AbortSignal,
  ): Promise<Hits> {
    return this.#limit(async () => {
      signal.throwIfAborted();
      const args = [...FLAGS, `--regexp=${pattern}`, '-'];
      const child = spawn(this.program, args, { signal });
      try {
        const [[code], output, complaint, fed] = await Promise.all([
          once(child, 'close'),
          text(child.stdout),
          text(child.stderr),
          feed(child.stdin, blocks),
        ]);
        if (code !== 0 && code !== 1) {
          throw new Error(`ripgrep failed: ${complaint.slice(0, 300)}`);
        }
        const offsets = (output.match(/^\d+/gm) ?? []).map(Number);
        return { offsets, searched: offsets[MAX_HITS - 1] ?? fed };
      } finally {
        child.on('error', () => {});
        if (child.pid) {
          child.kill();
        }
      }
    });
  }
}

/** Stops early when ripgrep does. */
async function feed(
  input: NodeJS.WritableStream,
  blocks: AsyncIterable<Buffer>,
): Promise<number> {
  const write = (block: Buffer): Promise<unknown> =>
    new Promise(resolve => input.write(block, resolve));
  let fed = 0;
  input.on('error', () => {});
  for await (const block of blocks) {
    if (await write(block)) {
      break;
    }
    fed += block.length;
  }
  input.end();
  return fed;
}
