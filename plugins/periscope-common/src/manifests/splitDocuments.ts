import { MAX_MANIFEST_DOCUMENTS } from './limits';
import { Locator, ManifestError, ManifestLimitError } from './ManifestError';

export interface Source {
  text: string;
  firstLine: number;
  isJson?: boolean;
  /** Set if the separator before it is malformed. */
  error?: ManifestError;
}

export function checkDocumentCount(count: number): void {
  if (count > MAX_MANIFEST_DOCUMENTS) {
    throw new ManifestLimitError(
      'The file has more than 1,000 documents. Split it into several.',
    );
  }
}

/**
 * Cuts a file as kubectl does before any YAML is parsed: JSON objects one after another, or else at each line that
 * begins with `---`. So one bad document spoils no other. `blank` counts those with nothing but comments.
 */
export function splitDocuments(file: string): {
  sources: Source[];
  blank: number;
} {
  const text = file.replaceAll('\r\n', '\n');
  const locator = new Locator(text);
  const sources: Source[] = [];
  const add = (start: number, source: Omit<Source, 'firstLine'>): void => {
    sources.push({ ...source, firstLine: locator.at(start).line });
    checkDocumentCount(sources.length);
  };

  let start = 0;
  for (
    let end = endOfJsonObject(text, 0);
    end;
    end = endOfJsonObject(text, start)
  ) {
    add(start, { text: text.slice(start, end), isJson: true });
    start = end;
  }

  let blank = 0;
  let error: ManifestError | undefined;
  const separators = /(?<![^\n])---([^\n]*)\n?/g;
  separators.lastIndex = start;
  for (let afterSeparator = false; ; afterSeparator = true) {
    const separator = separators.exec(text);
    const piece = text.slice(start, separator?.index);
    if (error || /^[ \t]*[^\s#]/m.test(piece)) {
      // kubectl ends the last line itself, which a block scalar then keeps.
      add(start, { text: piece.endsWith('\n') ? piece : `${piece}\n`, error });
    } else if (afterSeparator && (separator || piece.trim())) {
      blank++;
    }
    if (!separator) {
      return { sources, blank };
    }
    start = separators.lastIndex;
    error = /^\s*(#|$)/.test(separator[1])
      ? undefined
      : new ManifestError(
          'only a comment may follow --- on its line. Move the rest to the next line.',
          locator.at(separator.index + 3),
        );
  }
}

/** Returns the end offset of the JSON object at `start`, or undefined if there is none. */
function endOfJsonObject(text: string, start: number): number | undefined {
  const opening = /[ \t\r\n]*\{/y;
  opening.lastIndex = start;
  if (!opening.test(text)) {
    return undefined;
  }
  let depth = 1;
  let inString = false;
  let end = opening.lastIndex;
  for (; depth > 0 && end < text.length; end++) {
    const char = text[end];
    if (char === '"') {
      inString = !inString;
    } else if (inString) {
      end += char === '\\' ? 1 : 0;
    } else if (char === '{' || char === '}') {
      depth += char === '{' ? 1 : -1;
    }
  }
  try {
    JSON.parse(text.slice(start, end));
    return end;
  } catch {
    return undefined;
  }
}
