import {
  decodeManifest,
  ManifestError,
  MAX_MANIFEST_BYTES,
} from '@periscope/plugin-periscope-common';
import { createReadStream } from 'node:fs';
import { CliError, EXIT } from '../CliError';

const MAX_MISTAKES_SHOWN = 20;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder. Name the files in it',
  EACCES: 'you may not read it',
};

export interface Mistake {
  line?: number;
  message: string;
}

/** A file that the user named, or standard input for `-`. */
export class InputFile {
  static async read(path: string): Promise<InputFile> {
    const name = path === '-' ? '<stdin>' : path;
    const chunks: Buffer[] = [];
    let size = 0;
    try {
      const stream = path === '-' ? process.stdin : createReadStream(path);
      for await (const chunk of stream) {
        chunks.push(chunk);
        size += chunk.length;
        if (size > MAX_MANIFEST_BYTES) {
          break;
        }
      }
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw new CliError(
        EXIT.usage,
        `Cannot read ${name}: ${CAUSES[code] ?? message}.`,
      );
    }
    return new InputFile(name, Buffer.concat(chunks));
  }

  constructor(
    readonly name: string,
    private readonly bytes: Uint8Array,
  ) {}

  /** Passes the file's text to a manifest reader, and adds the file's name to any `ManifestError`. */
  parse<T>(read: (text: string) => T): T {
    try {
      return read(decodeManifest(this.bytes));
    } catch (error) {
      throw error instanceof ManifestError
        ? this.toError([{ line: error.position?.line, message: error.reason }])
        : error;
    }
  }

  /** Formats a mistake as `file:line: message`, so that editors and CI can link to the line. */
  describe({ line, message }: Mistake): string {
    const words = message.replace(/^Line \d+(, column \d+)?: /, '');
    return `${this.name}${line ? `:${line}` : ''}: ${words}`;
  }

  /** Returns one error that lists the mistakes in line order. */
  toError(mistakes: Mistake[], exitCode: number = EXIT.usage): CliError {
    const lines = [
      ...new Set(
        mistakes
          .toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0))
          .map(mistake => this.describe(mistake)),
      ),
    ];
    const more = lines.splice(MAX_MISTAKES_SHOWN).length;
    return new CliError(
      exitCode,
      lines.concat(more > 0 ? `and ${more} more.` : []).join('\n'),
    );
  }
}
