import { LoggerService } from '@backstage/backend-plugin-api';
import { createReadStream } from 'node:fs';
import getRawBody from 'raw-body';
import { AsyncCache } from '../../lib/AsyncCache';
import { TransportError } from './TransportError';

const MAX_TOKEN_BYTES = 64 * 1024;

/** A bearer token in a file that may be replaced at any time. */
export class TokenFile {
  readonly #cache = new AsyncCache<string>({ maxEntries: 1, ttlMs: 5000 });

  constructor(
    private readonly path: string,
    private readonly logger: LoggerService,
  ) {}

  read(): Promise<string> {
    return this.#cache.get(this.path, () =>
      this.#load().catch(error => {
        this.logger.error(`Cannot read a token from ${this.path}: ${error}`);
        throw new TransportError(
          "Periscope's token file for it cannot be read. The backend log has the cause",
          false,
        );
      }),
    );
  }

  async #load(): Promise<string> {
    const file = createReadStream(this.path, { end: MAX_TOKEN_BYTES });
    const bytes = await getRawBody(file, { limit: MAX_TOKEN_BYTES });
    // The decoder drops a UTF-8 byte-order mark. PowerShell's ">" writes UTF-16.
    const encoding = bytes[0] === 0xff ? 'utf-16le' : 'utf-8';
    const token = new TextDecoder(encoding).decode(bytes).trim();
    if (!/^[!-~]+$/.test(token)) {
      throw new Error('it must hold one token, in ASCII, and nothing else');
    }
    return token;
  }
}
