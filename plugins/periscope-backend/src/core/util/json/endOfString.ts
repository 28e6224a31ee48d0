/** Where the JSON string that opens at `start` closes. `indexOf` crosses a long one many times faster than a loop. */
export function endOfString(json: string, start: number): number {
  for (
    let end = json.indexOf('"', start + 1);
    end >= 0;
    end = json.indexOf('"', end + 1)
  ) {
    let backslashes = 0;
    while (json[end - 1 - backslashes] === '\\') {
      backslashes++;
    }
    if (backslashes % 2 === 0) {
      return end;
    }
  }
  return json.length;
}
