const MAX_STRING_PIECE = 64 * 1024;

/** Plain data as JSON, in pieces that are each quick to make, however long its strings are. */
export function* stringifyInPieces(value: unknown): Generator<string> {
  if (typeof value === 'string' && value.length > MAX_STRING_PIECE) {
    yield '"';
    for (let at = 0; at < value.length; at += MAX_STRING_PIECE) {
      // The halves of a surrogate pair that is cut here are escaped, and a parser joins them again.
      yield JSON.stringify(value.slice(at, at + MAX_STRING_PIECE)).slice(1, -1);
    }
    yield '"';
  } else if (Array.isArray(value)) {
    yield '[';
    for (const [index, item] of value.entries()) {
      yield index > 0 ? ',' : '';
      yield* stringifyInPieces(item ?? null);
    }
    yield ']';
  } else if (typeof value === 'object' && value !== null) {
    const entries = Object.entries(value).filter(([, v]) => v !== undefined);
    yield '{';
    for (const [index, [key, item]] of entries.entries()) {
      yield `${index > 0 ? ',' : ''}${JSON.stringify(key)}:`;
      yield* stringifyInPieces(item);
    }
    yield '}';
  } else {
    yield JSON.stringify(value);
  }
}
