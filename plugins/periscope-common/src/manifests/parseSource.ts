import {
  Event,
  getScalarValue,
  parseEvents,
  SCALAR_STYLE,
  ScalarEvent,
  YAMLException,
} from 'js-yaml';
import { Budget, MAX_DOCUMENT_SEPARATORS, MAX_MANIFEST_DEPTH } from './limits';
import {
  Locator,
  ManifestError,
  ManifestLimitError,
  Position,
} from './ManifestError';
import { Source } from './splitDocuments';

export const TOO_DEEP =
  'the document is nested more than 100 levels deep. Flatten it.';

const LOOSE_INDENT = 'deficient indentation';
const UNCLOSED =
  'a quote or a bracket above is not closed, or this line needs more indentation.';

/** kubectl treats these as line breaks, except when it splits documents, and would silently fold or drop text. */
const ODD_LINE_BREAK = /[\r\u0085\u2028\u2029]/;

const NEARBY = 80;

/** What pasted text often has near a syntax error. */
const USUAL_CAUSES: Array<[RegExp, string]> = [
  [/^```/m, 'remove the ``` lines of Markdown.'],
  [
    /\u00a0/,
    'there is a no-break space near here. Replace it with a plain one.',
  ],
  [/^\/\//m, 'neither JSON nor YAML has // comments. Remove it, or use #.'],
];

export interface ParsedSource {
  /** The text that the events' offsets refer to. It has the source's lines, some of them indented further. */
  text: string;
  events: Event[];
}

/** Parses one document's syntax. */
export function parseSource(source: Source, budget: Budget): ParsedSource {
  let { text } = source;
  const locate = (offset: number): Position =>
    new Locator(text, source.firstLine).at(offset);
  if (countSeparators(text) > MAX_DOCUMENT_SEPARATORS) {
    throw new ManifestLimitError(
      'the document has more than a million lines and values. Split it into several.',
      locate(0),
    );
  }
  if (!source.isJson && ODD_LINE_BREAK.test(text)) {
    throw new ManifestError(
      'there is a lone carriage return or a Unicode line separator here. End lines with LF or CRLF, or write it as an escape in double quotes.',
      locate(text.search(ODD_LINE_BREAK)),
    );
  }

  // YAML 1.2 wants the lines inside brackets and quotes indented; kubectl does not, and "]" below its key is
  // common. Space at the start of such a line means nothing, so it is added, and the document parsed again.
  let run: { first: number; last: number } | undefined;
  let indent: string | undefined;
  for (;;) {
    try {
      // The exact depth is checked later, with aliases expanded. This only guards the stack.
      const events = parseEvents(text, { maxDepth: 2 * MAX_MANIFEST_DEPTH });
      return { text, events };
    } catch (error) {
      if (!(error instanceof YAMLException)) {
        throw error;
      }
      const offset = Math.min(error.mark?.position ?? 0, text.length - 1);
      const position = locate(offset);
      const isLoose = error.reason === LOOSE_INDENT;
      budget.reparsed -= isLoose ? text.length : 0;
      if (isLoose && position.line !== run?.last && budget.reparsed > 0) {
        const first =
          run?.last === position.line - 1 ? run.first : position.line;
        run = { first, last: position.line };
        indent ??= ' '.repeat(deepestIndent(text) + 1);
        const lineStart = offset - position.column + 1;
        text = text.slice(0, lineStart) + indent + text.slice(lineStart);
        continue;
      }
      if (isLoose || (run && error.reason.startsWith('unexpected end'))) {
        const line = run?.first ?? position.line;
        throw new ManifestError(UNCLOSED, { line, column: 1 });
      }
      if (position.line === run?.last) {
        position.column = Math.max(1, position.column - (indent?.length ?? 0));
      }
      throw error.reason.startsWith('nesting exceeded')
        ? new ManifestLimitError(TOO_DEEP, position)
        : new ManifestError(explain(error.reason, text, offset), position);
    }
  }
}

/** A scalar's text, unescaped and folded. */
export function scalarText(text: string, event: ScalarEvent): string {
  const raw =
    event.style === SCALAR_STYLE.DOUBLE_QUOTED &&
    text.slice(event.valueStart, event.valueEnd);
  if (!raw || !raw.includes('\\\n')) {
    return getScalarValue(text, event);
  }
  // js-yaml drops the empty lines after an escaped line break, and kubectl keeps them. As escapes, both do.
  const spelt = raw.replace(
    /\\(?:\n([ \t\n]*)|.)/g,
    (escape, space?: string) =>
      space
        ? `${space.replace(/[ \t]/g, '').replaceAll('\n', '\\n')}\\\n`
        : escape,
  );
  return getScalarValue(spelt, {
    ...event,
    valueStart: 0,
    valueEnd: spelt.length,
  });
}

/** Returns the parser's reason without any quote from the source, or the usual cause if one is recognized. */
function explain(reason: string, text: string, offset: number): string {
  const lineStart = offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0;
  if (
    reason.startsWith('tab ') ||
    /^ *\t/.test(text.slice(lineStart, offset + 1))
  ) {
    return 'YAML cannot be indented with tabs. Use spaces.';
  }
  const nearby = text.slice(Math.max(0, offset - NEARBY), offset + NEARBY);
  const cause = USUAL_CAUSES.find(([sign]) => sign.test(nearby));
  if (cause) {
    return cause[1];
  }
  if (/^(tag name|undeclared tag|there is a previously)/.test(reason)) {
    return 'a value that begins with ! is read as a tag. Put it in quotes.';
  }
  return `${reason}.`;
}

function countSeparators(text: string): number {
  if (text.length <= MAX_DOCUMENT_SEPARATORS) {
    return 0;
  }
  let count = 0;
  for (const separator of ['\n', '\r', ',', ':', '[', '{', '- ', '? ']) {
    let at = text.indexOf(separator);
    for (; at >= 0 && count <= MAX_DOCUMENT_SEPARATORS; count++) {
      at = text.indexOf(separator, at + 1);
    }
  }
  return count;
}

function deepestIndent(text: string): number {
  let deepest = 0;
  for (const [indent] of text.matchAll(/^[ ?:-]{1,1000}/gm)) {
    deepest = Math.max(deepest, indent.length);
  }
  return deepest;
}
