const MAX_TEXTS = 16;

const FLAGS = /^\(\?[a-zA-Z-]*\)$/;
const REPEAT = /^(?:[*+?]|\{\d+(?:,\d*)?\})\??$/;
const TOKEN = new RegExp(
  [
    /\(\?[a-zA-Z-]*[:)]|\(\?P?<[^>]*>/,
    /(?:[*+?]|\{\d+(?:,\d*)?\})\??/,
    /\[\^?\]?(?:\\.|[^\]\\])*\]/,
    /\\[pPx]\{[^}]*\}|\\[pP].|\\x..|\\[0-7]{1,3}|\\./,
    /./,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gsu',
);

/**
 * Returns literal texts such that every match of a valid RE2 expression contains at least one, ignoring letter case.
 * Returns none if it cannot find such texts. ripgrep is given these, because its own syntax differs from RE2.
 */
export function requiredTexts(expression: string): string[] {
  // Quoting and named classes change what the characters around them mean.
  if (/\\Q|\[:/.test(expression)) {
    return [];
  }
  const tokens = expression.match(TOKEN) ?? [];
  return ofAlternatives(tokens.filter(token => !FLAGS.test(token)));
}

/** Takes tokens up to the end of their group. */
function ofAlternatives(tokens: string[]): string[] {
  const branches = [ofSequence(tokens)];
  while (tokens.shift() === '|') {
    branches.push(ofSequence(tokens));
  }
  const texts = branches.flat();
  return texts.length <= MAX_TEXTS && branches.every(b => b.length > 0)
    ? texts
    : [];
}

function ofSequence(tokens: string[]): string[] {
  const choices: string[][] = [];
  let text = '';
  while (tokens.length > 0 && tokens[0] !== '|' && tokens[0] !== ')') {
    const [token] = tokens.splice(0, 1);
    const group = token.startsWith('(') ? ofAlternatives(tokens) : [];
    const repeats: string[] = [];
    while (REPEAT.test(tokens[0] ?? '')) {
      repeats.push(...tokens.splice(0, 1));
    }
    const isRequired = !repeats.some(repeat => /^([*?]|\{0)/.test(repeat));
    const character = isRequired ? characterOf(token) : '';
    text += character;
    if (!character || repeats.length > 0) {
      choices.push([text], isRequired ? group : []);
      text = '';
    }
  }
  return [...choices, [text]].reduce(
    (best, choice) => (shortest(choice) > shortest(best) ? choice : best),
    [],
  );
}

function characterOf(token: string): string {
  const [, plain, escaped] =
    /^(?:([^\\.^$()[{*+?])|\\([ -/:-@[-`{-~]))$/u.exec(token) ?? [];
  return plain ?? escaped ?? '';
}

function shortest(texts: string[]): number {
  return texts.length > 0 ? Math.min(...texts.map(({ length }) => length)) : 0;
}
