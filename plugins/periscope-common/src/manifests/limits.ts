/** The maximum size of a manifest file, in bytes. */
export const MAX_MANIFEST_BYTES = 10 * 1024 * 1024;
export const MAX_MANIFEST_DOCUMENTS = 1000;
export const MAX_MANIFEST_DEPTH = 100;

/** What aliases may add to a file, in characters of JSON, roughly. */
const MAX_ALIAS_EXPANSION = 10 * 1024 * 1024;

/** Lines, commas, colons and opening brackets in one document. Each can cost the parser 100 bytes. */
export const MAX_DOCUMENT_SEPARATORS = 1_000_000;

/** Characters that may be parsed again for the sake of loosely indented brackets and quotes. */
const MAX_REPARSED = 10_000_000;

/** What remains of the parser limits that apply to a whole file. */
export interface Budget {
  /** How much more aliases and merges may expand to, in approximate characters of JSON. */
  aliasExpansion: number;
  /** How many more characters may be parsed again to accept loose indentation. */
  reparsed: number;
}

/**
 * Creates a full set of parser limits for `readYaml`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function newBudget(): Budget {
  return { aliasExpansion: MAX_ALIAS_EXPANSION, reparsed: MAX_REPARSED };
}
