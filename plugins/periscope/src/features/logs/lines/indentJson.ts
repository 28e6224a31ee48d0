const TOKEN = /"(?:[^"\\]+|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;
const MAX_INDENT = 20;

export function isJsonObject(text: string): boolean {
  try {
    return /^\s*\{/.test(text) && Boolean(JSON.parse(text));
  } catch {
    return false;
  }
}

/** For valid JSON. It moves only the blanks: parsing and printing would round a long id, and drop a repeated key. */
export function indentJson(json: string): string {
  let depth = 0;
  const newLine = (change: number): string => {
    depth += change;
    return `\n${'  '.repeat(Math.min(depth, MAX_INDENT))}`;
  };
  return (json.match(TOKEN) ?? [])
    .map(token => {
      switch (token) {
        case '{':
        case '[':
          return token + newLine(1);
        case '}':
        case ']':
          return newLine(-1) + token;
        case ',':
          return token + newLine(0);
        default:
          return token === ':' ? ': ' : token;
      }
    })
    .join('');
}
