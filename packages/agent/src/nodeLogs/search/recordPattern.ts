const MAX_CHARACTERS = 100;
const LAST_CASED_CODE_POINT = 0x1ffff;

export type Format = 'cri' | 'docker';

const SYNTAX: Record<
  Format,
  { escape: string; piece: string; spell(character: string): string[] }
> = {
  cri: { escape: '\\x1b', piece: '(?:out|err) P[ :]', spell: c => [c] },
  docker: {
    escape: '\\\\u001[bB]',
    // The text does not end with a newline, or ends with a backslash and an n.
    piece: '(?:[^n]|[^\\\\]n|\\\\\\\\n)","stream"',
    spell: jsonSpellings,
  },
};

let casedCharacters: string[] | undefined;

/** Detects a file's format from its first bytes. Returns undefined for JSON that is not laid out as Docker's. */
export function formatOf(head: Buffer): Format | undefined {
  const text = head.toString('latin1');
  if (text.startsWith('{"log":"')) {
    return 'docker';
  }
  return /^\d/.test(text) ? 'cri' : undefined;
}

/**
 * A pattern of bytes for ripgrep. If a line holds one of the texts once it is joined, decoded and without its terminal
 * codes, the pattern matches one of its records as stored. It also matches what it cannot judge: the pieces of long
 * lines, and codes other than colours. Undefined if every record would have to match.
 */
export function recordPattern(
  texts: string[],
  ignoreCase: boolean,
  format: Format,
): string | undefined {
  const { escape, piece, spell } = SYNTAX[format];
  const parts = texts.map(searchablePart);
  if (parts.length === 0 || parts.some(part => part.length === 0)) {
    return undefined;
  }
  const colours = `(?:${escape}\\[[0-9;]*[mK])*`;
  const otherCode = `${escape}(?:[^\\[]|\\[[0-9;]*[^0-9;mK])`;
  const anyForm = (character: string): string => {
    const forms = (ignoreCase ? casesOf(character) : [character]).flatMap(
      spell,
    );
    return `(?:${[...new Set(forms)].map(bytesOf).join('|')})`;
  };
  const wanted = parts.map(part => part.map(anyForm).join(colours));
  return `(?-u:${[...wanted, piece, otherCode].join('|')})`;
}

/** A replacement character stands for any bad byte, and so for no bytes in particular. */
function searchablePart(text: string): string[] {
  const [longest] = text
    .split(/[\n\ufffd]/)
    .sort((a, b) => b.length - a.length);
  return [...longest].slice(0, MAX_CHARACTERS);
}

/**
 * Returns a character's case variants, because ripgrep's Unicode tables may be older than the search's. `k` has three,
 * including the Kelvin sign.
 */
function casesOf(character: string): string[] {
  casedCharacters ??= Array.from({ length: LAST_CASED_CODE_POINT }, (_, code) =>
    String.fromCodePoint(code),
  ).filter(c => c.toLowerCase() !== c || c.toUpperCase() !== c);
  const code = character.codePointAt(0)?.toString(16);
  const same = new RegExp(`\\u{${code}}`, 'iu');
  return [character, ...casedCharacters.filter(other => same.test(other))];
}

function jsonSpellings(character: string): string[] {
  if (/[a-z0-9 ]/i.test(character)) {
    return [character];
  }
  const units = character
    .split('')
    .map(unit => unit.charCodeAt(0).toString(16).padStart(4, '0'));
  return [
    JSON.stringify(character).slice(1, -1),
    character === '/' ? '\\/' : character,
    units.map(hex => `\\u${hex}`).join(''),
    units.map(hex => `\\u${hex.toUpperCase()}`).join(''),
  ];
}

function bytesOf(text: string): string {
  return Buffer.from(text).toString('hex').replace(/../g, '\\x$&');
}
