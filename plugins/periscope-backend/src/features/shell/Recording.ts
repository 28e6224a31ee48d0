import { ShellDetails, shellWord } from '@periscope/plugin-periscope-common';
import { createHash } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { withDeadline } from '../../core/util/withDeadline';

const MAX_RECORDING_BYTES = 10 * 1024 * 1024;
const CUT_MARK = 'The recording was cut here, at 10 MiB.';
/** Reserved for the mark that says that the recording was cut. */
const MARK_BYTES = 256;
const PIECE_LENGTH = 256 * 1024;
const FLUSH_INTERVAL_MS = 1000;
/** Long enough for a database's fail-over. */
const MAX_UNSTORED_MS = 30_000;

type StorePiece = (piece: number, content: string) => Promise<void>;

export interface RecordingListener {
  /** Output has waited too long for the database. */
  failed(): void;
  /** The size cap is reached: neither the current output nor any later output is recorded. */
  full(): void;
}

/** A shell's output as an asciicast v2 file, stored every second. What waits to be stored is bounded by the cap. */
export class Recording {
  readonly #startedAt = performance.now();
  readonly #decoders = new Map<number, StringDecoder>();
  readonly #hash = createHash('sha256');
  readonly #oneAtATime = pLimit(1);
  readonly #timer: NodeJS.Timeout;
  readonly #unstored: string[] = [];
  #current = '';
  #storedPieces = 0;
  #caughtUpAt = Date.now();
  #bytes = 0;
  #isCut = false;

  constructor(
    private readonly store: StorePiece,
    private readonly isTerminal: boolean,
    private readonly on: RecordingListener,
    /** An exec's command line. It can hold a credential, so only the recording has it, and not the audit record. */
    command: string[] = [],
  ) {
    const timestamp = Math.floor(Date.now() / 1000);
    this.#append(
      `${JSON.stringify({ version: 2, width: 80, height: 24, timestamp, command: command.map(shellWord).join(' ') || undefined })}\n`,
    );
    this.#timer = setInterval(() => {
      if (this.#hasFailed) {
        on.failed();
      } else if (this.#oneAtATime.activeCount === 0) {
        this.#flush().catch(() => {});
      }
    }, FLUSH_INTERVAL_MS);
  }

  output(channel: number, bytes: Buffer): void {
    if (this.#isCut) {
      return;
    }
    // One for each channel, since a character may be split between two messages.
    const decoder = this.#decoders.get(channel) ?? new StringDecoder();
    this.#decoders.set(channel, decoder);
    const text = decoder.write(bytes);
    // Without a terminal the output has no carriage returns, which the player, a terminal, needs.
    this.#event('o', this.isTerminal ? text : text.replaceAll('\n', '\r\n'));
  }

  resize(columns: number, rows: number): void {
    this.#event('r', `${columns}x${rows}`);
  }

  /** The hash is of what was stored. `isOutputLost`: the container printed more than was received. */
  async finish(isOutputLost: boolean): Promise<ShellDetails> {
    clearInterval(this.#timer);
    this.#decoders.forEach(decoder => this.#event('o', decoder.end()));
    this.#endPiece();
    while (this.#unstored.length > 0 && !this.#hasFailed) {
      await withDeadline(this.#flush(), MAX_UNSTORED_MS).catch(() =>
        sleep(FLUSH_INTERVAL_MS, undefined, { ref: false }),
      );
    }
    const hasLostItsEnd = this.#unstored.splice(0).length > 0;
    return {
      recordingHash: this.#hash.copy().digest('hex'),
      recordingCut: this.#isCut || hasLostItsEnd || isOutputLost,
    };
  }

  get #hasFailed(): boolean {
    return (
      this.#unstored.length > 0 &&
      Date.now() - this.#caughtUpAt > MAX_UNSTORED_MS
    );
  }

  #event(code: 'o' | 'r', data: string): void {
    if (this.#isCut || data === '') {
      return;
    }
    const seconds = Math.round(performance.now() - this.#startedAt) / 1000;
    const line = (...event: string[]): string =>
      `${JSON.stringify([seconds, ...event])}\n`;
    const whole = line(code, data);
    if (
      this.#bytes + Buffer.byteLength(whole) <=
      MAX_RECORDING_BYTES - MARK_BYTES
    ) {
      this.#append(whole);
    } else {
      this.#isCut = true;
      this.#append(line('o', `\r\n[${CUT_MARK}]\r\n`) + line('m', 'cut'));
      this.on.full();
    }
  }

  #append(lines: string): void {
    this.#bytes += Buffer.byteLength(lines);
    this.#current += lines;
    if (this.#current.length >= PIECE_LENGTH) {
      this.#endPiece();
    }
  }

  #endPiece(): void {
    if (this.#current) {
      this.#unstored.push(this.#current);
      this.#current = '';
    }
  }

  #flush(): Promise<void> {
    return this.#oneAtATime(async () => {
      this.#endPiece();
      while (this.#unstored.length > 0) {
        await this.store(this.#storedPieces, this.#unstored[0]);
        this.#hash.update(this.#unstored.shift() ?? '');
        this.#storedPieces++;
        this.#caughtUpAt = Date.now();
      }
      this.#caughtUpAt = Date.now();
    });
  }
}
