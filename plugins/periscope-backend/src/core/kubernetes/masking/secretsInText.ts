import { namesSecret } from './namesSecret';

/** From `start` up to, and without, `end`. */
export type Span = [start: number, end: number];

/** Each ends where a value may begin, and has the value's name as its one group. */
const INTRODUCTIONS = {
  // A colon needs a space or a quoted key, or every image tag and port would count.
  key: /(?<![\w.-])([\w.-]{2,100})(?:["']?[ \t]{0,20}=|:(?=\s)|["'][ \t]{0,20}:)[ \t]{0,40}/g,
  flag: /(?<![\w-])--([\w.-]{2,100})[ \t]{1,5}(?!-)/g,
  variable: /\bname"?: ?["']?([\w.-]{2,100})["']?,?\s{0,100}"?value"?: ?/g,
  element: /<([\w.-]{2,100})>(?=[^<]{1,4000}<\/)/g,
};
const URL_PASSWORD = /:\/\/[^\s:/@]{0,200}:([^\s/]{1,500})@/dg;

const QUOTED = /"(?:[^"\\\n]|\\.){1,4000}"|'[^'\n]{1,4000}'/y;
const WORD = /[^\s"']\S{0,4000}/y;
const LINE = /[^\r\n]{1,4000}/y;
const BLOCK_START = /([|>][-+\d]{0,2})?[ \t]*\r?\n/y;
const BLOCK_LINE = /( *)(- +)?(.*)\r?\n?/y;

/** A variable, a command, a template or a placeholder; a switch; or a file's path. */
const NO_VALUE =
  /^(\$[({]|\$[A-Z_]+$|\{\{|`|<[a-z_ -]+>$|(true|false|null|\[\]|\{\}?),?$|(\/[a-z][a-z.-]*){3,}$)/;

/** Where free text, such as notes or a file in a ConfigMap, gives a value to a secret's name, or has one in a URL. */
export function secretsInText(text: string): Span[] {
  const spans: Span[] = [];
  for (const { indices } of text.matchAll(URL_PASSWORD)) {
    spans.push(...(indices?.slice(1) ?? []));
  }
  for (const [kind, introduction] of Object.entries(INTRODUCTIONS)) {
    // Nothing is read twice, so the work is linear in the text's length.
    let [readUpTo, blockUpTo] = [0, 0];
    for (const { 0: lead, 1: name, index } of text.matchAll(introduction)) {
      if (index < readUpTo || !namesSecret(name)) {
        continue;
      }
      const start = index + lead.length;
      const [, indent] =
        text
          .slice(Math.max(0, index - 100), index)
          .match(/(?:^|\n)([ \t-]*)$/) ?? [];
      const blockStart =
        indent !== undefined && lengthAt(BLOCK_START, text, start);
      if (blockStart) {
        blockUpTo =
          start < blockUpTo
            ? blockUpTo
            : addBlock(spans, text, start + blockStart, indent.length);
        continue;
      }
      const span: Span =
        kind === 'element'
          ? [start, text.indexOf('</', start)]
          : valueAt(text, start, {
              beginsLine: indent !== undefined,
              isProse: /:\s+$/.test(lead),
            });
      spans.push(span);
      readUpTo = span[1];
    }
  }
  return spans.filter(
    span => span[1] > span[0] && !NO_VALUE.test(text.slice(...span)),
  );
}

function lengthAt(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0].length ?? 0;
}

function valueAt(
  text: string,
  start: number,
  { beginsLine, isProse }: { beginsLine: boolean; isProse: boolean },
): Span {
  const quoted = lengthAt(QUOTED, text, start);
  if (quoted) {
    return [start + 1, start + quoted - 1];
  }
  const word = text.slice(start, start + lengthAt(WORD, text, start));
  const hasMore = /^[ \t]+\S/.test(
    text.slice(start + word.length, start + word.length + 20),
  );
  const isSentence = hasMore && /^[a-z]+$/.test(word);
  // A line of a file may give several words, or a list. "Get the password: kubectl get …" gives none.
  if (/^[[{]/.test(word) || (isSentence && beginsLine)) {
    return [start, start + lengthAt(LINE, text, start)];
  }
  return [start, isSentence && isProse ? start : start + word.length];
}

/** Adds the lines that YAML puts under a key, and gives where they end. */
function addBlock(
  spans: Span[],
  text: string,
  start: number,
  keyIndent: number,
): number {
  let at = start;
  while (at < text.length) {
    BLOCK_LINE.lastIndex = at;
    const [line = '', indent = '', dash = '', content = ''] =
      BLOCK_LINE.exec(text) ?? [];
    if (
      !line ||
      (content && indent.length + Number(Boolean(dash)) <= keyIndent)
    ) {
      break;
    }
    const from = at + indent.length + dash.length;
    spans.push([from, from + content.trimEnd().length]);
    at += line.length;
  }
  return at;
}
