/* eslint-disable no-control-regex */

/**
 * Matches terminal escape codes: control sequences, window titles, links and two-character escapes. The first group
 * captures a colour's numbers. Every alternative has a bounded length, so a line of unfinished codes takes linear time.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export const TERMINAL_CODE =
  /\x1b(?:\[([0-9;:]{0,100})m|\[[0-?]{0,100}[ -/]{0,4}[@-~]|\][^\x07\x1b]{0,2100}(?:\x07|\x1b\\)|[ -/]{0,2}[0-Z\\^-~])/g;

/**
 * Removes the terminal escape codes from a log line. Searches run on the result, and the offsets of matches refer to
 * it.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function plainText(line: string): string {
  return line.includes('\x1b') ? line.replace(TERMINAL_CODE, '') : line;
}
