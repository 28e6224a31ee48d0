/** A position in a manifest's text. The line and the column are both counted from 1. */
export interface Position {
  line: number;
  column: number;
}

/**
 * The error for a file or a document that cannot be read. Its message never quotes the source, which may contain a
 * Secret.
 */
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

/** The error for a limit that applies to the whole file, so that reading stops. */
export class ManifestLimitError extends ManifestError {}

/** Converts offsets in a text to positions. It is fastest when the offsets ascend. */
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
