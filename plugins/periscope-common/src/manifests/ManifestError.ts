/** Both counted from 1. */
export interface Position {
  line: number;
  column: number;
}

/** Why a file or a document cannot be read. It never quotes the source, which may hold a Secret. */
export class ManifestError extends Error {
  name = 'ManifestError';

  constructor(
    readonly reason: string,
    readonly position?: Position,
  ) {
    super(
      position
        ? `Line ${position.line}, column ${position.column}: ${reason}`
        : reason,
    );
  }
}

/** A limit that holds for the whole file, so reading stops. */
export class ManifestLimitError extends ManifestError {}

/** Finds positions in a text. Quick when they are asked for in order. */
export class Locator {
  #line = -1;
  #lineStart = 0;
  #lineEnd = -1;

  constructor(
    private readonly text: string,
    private readonly firstLine: number = 1,
  ) {}

  at(offset: number): Position {
    if (offset < this.#lineStart) {
      this.#line = this.#lineEnd = -1;
    }
    while (offset > this.#lineEnd || this.#line < 0) {
      this.#line++;
      this.#lineStart = this.#lineEnd + 1;
      const end = this.text.indexOf('\n', this.#lineStart);
      this.#lineEnd = end < 0 ? Infinity : end;
    }
    return {
      line: this.firstLine + this.#line,
      column: offset - this.#lineStart + 1,
    };
  }
}
