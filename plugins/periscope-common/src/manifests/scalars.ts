/** kubectl reads YAML with go-yaml 2: mostly YAML 1.1, with Go's number syntax, and dates left as text. */

const WORDS = new Map<string, boolean | number | null>([
  ...spellings(true, 'y yes true on'),
  ...spellings(false, 'n no false off'),
  ...spellings(null, '~ null'),
  ...spellings(Infinity, '.inf +.inf'),
  ...spellings(-Infinity, '-.inf'),
  ['', null],
  ['.nan', NaN],
  ['.NaN', NaN],
  ['.NAN', NaN],
]);

const INTEGER = /^([-+]?)(0x[\da-f]+|0b[01]+|0o?[0-7]+|[1-9]\d*|0)$/i;
const FLOAT = /^[-+]?(\.\d+|\d+(\.\d*)?)(e[-+]?\d+)?$/i;
/** Go's own syntax, which allows an underscore only between digits. */
const FRACTION = /^\.\d+(_\d+)*(e[-+]?\d+(_\d+)*)?$/i;

/** Longer scalars are left as text, because converting them would be expensive. */
const MAX_NUMBER_LENGTH = 1000;

/** Integers are `bigint` here and floats `number`, since keys and tags tell the two apart. */
export type Scalar = null | boolean | bigint | number | string;

/** What an unquoted scalar means. */
export function resolvePlain(text: string): Scalar {
  const word = WORDS.get(text);
  if (word !== undefined) {
    return word;
  }
  if (text.length > MAX_NUMBER_LENGTH || !/^[-+.\d]/.test(text)) {
    return text;
  }
  const digits = text.replaceAll('_', '');
  if (text.startsWith('.')) {
    return FRACTION.test(text) ? finiteOr(digits, text) : text;
  }
  return (
    integer(digits) ?? (FLOAT.test(digits) ? finiteOr(digits, text) : text)
  );
}

/** The key that a scalar becomes in JSON, if it can be one. */
export function keyText(key: Scalar): string | undefined {
  if (key === null || (typeof key === 'bigint' && key >= 2n ** 63n)) {
    return undefined;
  }
  return typeof key === 'number' ? float32Text(key) : String(key);
}

function spellings<T>(value: T, words: string): Array<[string, T]> {
  return words
    .split(' ')
    .flatMap(word => [
      word,
      word.replace(/[a-z]/, letter => letter.toUpperCase()),
      word.toUpperCase(),
    ])
    .map(word => [word, value]);
}

function finiteOr(digits: string, text: string): number | string {
  return Number.isFinite(Number(digits)) ? Number(digits) : text;
}

function integer(digits: string): bigint | undefined {
  // go-yaml also takes a sign after 0b.
  const [, sign, body] =
    digits.replace(/^0b([-+])/, '$10b').match(INTEGER) ?? [];
  if (body === undefined) {
    return undefined;
  }
  const size = BigInt(body.replace(/^0(?=\d)/, '0o'));
  const value = sign === '-' ? -size : size;
  const fits =
    BigInt.asIntN(64, value) === value || (!sign && size < 2n ** 64n);
  return fits ? value : undefined;
}

/** Go's shortest %g for a 32-bit float. */
function float32Text(wide: number): string {
  const value = Math.fround(wide);
  if (!Number.isFinite(value)) {
    return Number.isNaN(value) ? '.nan' : `${value < 0 ? '-' : ''}.inf`;
  }
  let decimals = 0;
  while (Math.fround(Number(value.toExponential(decimals))) !== value) {
    decimals++;
  }
  const shortest = value.toExponential(decimals);
  const exponent = Number(shortest.split('e')[1]);
  if (exponent < -4 || exponent >= 6) {
    return shortest.replace(/([-+])(\d)$/, '$10$2');
  }
  return Object.is(value, -0) ? '-0' : String(Number(shortest));
}
