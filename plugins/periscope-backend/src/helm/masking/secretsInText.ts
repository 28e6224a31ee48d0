import { namesSecret } from './namesSecret';

/** From `start` up to, and without, `end`. */
export type Span = [start: number, end: number];

/** A colon needs a space or a quoted key, or every image tag and port would count. */
const KEY =
  /(?<![\w.-])([\w.-]{2,100})(?:["']?[ \t]{0,20}=|:(?=[ \t])|["'][ \t]{0,20}:)[ \t]{0,40}/g;
const QUOTED = /"((?:[^"\\\n]|\\.){1,4000})"|'([^'\n]{1,4000})'/y;
const BARE = /[^\s"']\S{0,4000}/y;
const REST_OF_LINE = /[^\r\n]{1,4000}/y;
const URL_PASSWORD = /:\/\/[^\s:/@]{0,200}:([^\s/]{1,500})@/dg;

/** A variable, a command, a template, a placeholder, the start of a block, or a switch. */
const NO_VALUE = /^(\$[({]|\$[A-Z_]+$|[{[<`]|[|>][-+]?$|(true|false|null),?$)/;

/** Where free text, such as notes or a file in a ConfigMap, gives a value to a secret's name, or has one in a URL. */
export function secretsInText(text: string): Span[] {
  const spans: Span[] = [];
  for (const match of text.matchAll(URL_PASSWORD)) {
    if (match.indices && !NO_VALUE.test(match[1])) {
      spans.push(match.indices[1]);
    }
  }
  let covered = 0;
  for (const match of text.matchAll(KEY)) {
    if (match.index >= covered && namesSecret(match[1])) {
      const before = text.slice(Math.max(0, match.index - 40), match.index);
      const span = valueAt(
        text,
        match.index + match[0].length,
        /(^|\n)[ \t]*$/.test(before),
      );
      if (span && !NO_VALUE.test(text.slice(...span))) {
        spans.push(span);
        covered = span[1];
      }
    }
  }
  return spans;
}

function valueAt(
  text: string,
  start: number,
  keyBeginsLine: boolean,
): Span | undefined {
  const lengthOf = (pattern: RegExp): number => {
    pattern.lastIndex = start;
    return pattern.exec(text)?.[0].length ?? 0;
  };
  const quoted = lengthOf(QUOTED);
  if (quoted) {
    return [start + 1, start + quoted - 1];
  }
  const word = lengthOf(BARE);
  if (!word) {
    return undefined;
  }
  const line = lengthOf(REST_OF_LINE);
  const startsSentence =
    line > word && /^[a-z]+$/i.test(text.slice(start, start + word));
  // "Get the password: kubectl get …" gives none. A line of a file may give several words.
  if (startsSentence && keyBeginsLine) {
    return [start, start + line];
  }
  return startsSentence &&
    /:[ \t]+$/.test(text.slice(Math.max(0, start - 41), start))
    ? undefined
    : [start, start + word];
}
