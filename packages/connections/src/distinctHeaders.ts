/** Groups Node's raw list of header names and values by name. A repeated header keeps each of its values. */
export function distinctHeaders(rawHeaders: string[]): NodeJS.Dict<string[]> {
  const headers: NodeJS.Dict<string[]> = Object.create(null);
  for (let i = 0; i < rawHeaders.length; i += 2) {
    (headers[rawHeaders[i]] ??= []).push(rawHeaders[i + 1]);
  }
  return headers;
}
