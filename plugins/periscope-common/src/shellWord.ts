/**
 * Returns the text as one word of a POSIX shell command, quoted only if necessary.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text)
    ? text
    : `'${text.replaceAll("'", `'\\''`)}'`;
}
