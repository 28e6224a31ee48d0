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
  #line = 0;
  #lineStart = 0;

  constructor(
    private readonly text: string,
    private readonly firstLine: number = 1,
  ) {}

  at(offset: number): Position {
    if (offset < this.#lineStart) {
      this.#line = 0;
      this.#lineStart = 0;
    }
    for (;;) {
      const end = this.text.indexOf('\n', this.#lineStart);
      if (end < 0 || end >= offset) {
        const column = offset - this.#lineStart + 1;
        return { line: this.firstLine + this.#line, column };
      }
      this.#line++;
      this.#lineStart = end + 1;
    }
  }
}
