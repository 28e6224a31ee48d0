/* eslint-disable no-control-regex */

/**
 * Control sequences, of which the first group has a colour's numbers; titles and links; and two-character escapes.
 * Each is bounded, so that a line of unfinished ones takes linear time.
 */
export const TERMINAL_CODE =
  /\x1b(?:\[([0-9;:]{0,100})m|\[[0-?]{0,100}[ -/]{0,4}[@-~]|\][^\x07\x1b]{0,2100}(?:\x07|\x1b\\)|[ -/]{0,2}[0-Z\\^-~])/g;

/** What a terminal would show of a line. Searches run on this, in the backend, and highlights refer to it. */
export function plainText(line: string): string {
  return line.includes('\x1b') ? line.replace(TERMINAL_CODE, '') : line;
}
