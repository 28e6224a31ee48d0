import { Json } from './json';
import { Budget, newBudget } from './limits';
import { ManifestError, ManifestLimitError } from './ManifestError';
import { parseSource } from './parseSource';
import { Source, splitDocuments } from './splitDocuments';
import { ValueBuilder } from './ValueBuilder';

/** One document that `readYaml` read: its value, or the error that prevented reading it. */
export type YamlDocument =
  | {
      value: Json;
      warnings: Array<{ line: number; message: string }>;
      /** The line on which the value, or an item of its `items`, begins. */
      lineOf(value: Json): number;
    }
  | { error: ManifestError; line: number };

/**
 * Reads YAML or JSON into the values that kubectl would get, one document at a time. Throws only if the file exceeds a
 * limit.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function readYaml(
  text: string,
  budget: Budget = newBudget(),
): {
  documents: Iterable<YamlDocument>;
  blank: number;
} {
  const { sources, blank } = splitDocuments(text);
  function* documents(): Generator<YamlDocument> {
    for (const source of sources) {
      yield readDocument(source, budget);
    }
  }
  return { documents: documents(), blank };
}

function readDocument(source: Source, budget: Budget): YamlDocument {
  const { firstLine } = source;
  if (source.error) {
    return { error: source.error, line: firstLine };
  }
  try {
    const parsed = parseSource(source, budget);
    const builder = new ValueBuilder(parsed, firstLine, budget);
    const { warnings, lines } = builder;
    const lineOf = (value: Json): number => lines.get(value) ?? firstLine;
    return { value: builder.build(), warnings, lineOf };
  } catch (error) {
    if (
      error instanceof ManifestError &&
      !(error instanceof ManifestLimitError)
    ) {
      return { error, line: firstLine };
    }
    throw error;
  }
}
