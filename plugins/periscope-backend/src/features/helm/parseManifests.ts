import {
  flattenLists,
  isJsonMap,
  Json,
  JsonMap,
  ManifestError,
  newBudget,
  readYaml,
} from '@periscope/plugin-periscope-common';

const MAX_DOCUMENTS = 5000;
const MAX_PARSED_CHARACTERS = 16 * 1024 * 1024;

/** A piece of a stored manifest. Joined, their texts are the manifest. */
export interface ManifestPiece {
  text: string;
  /** Empty if it has only comments, or cannot be read. */
  values: Json[];
  /** Why it cannot be read. */
  fault?: string;
}

/** Reads a release's manifest and its hooks', within one set of limits. A piece that cannot be read spoils no other. */
export function parseManifests(manifests: string[]): ManifestPiece[][] {
  const budget = newBudget();
  let [documents, characters] = [0, 0];
  const parsed: ManifestPiece[][] = [];
  for (const manifest of manifests) {
    const pieces: ManifestPiece[] = [];
    for (let start = 0; start < manifest.length;) {
      const end = manifest.indexOf('\n---', start) + 1 || manifest.length;
      characters += end - start;
      if (++documents > MAX_DOCUMENTS || characters > MAX_PARSED_CHARACTERS) {
        const fault = 'the release has more than 5,000 documents or 16 MiB';
        pieces.push({ text: manifest.slice(start), values: [], fault });
        break;
      }
      pieces.push(readPiece(manifest.slice(start, end), budget));
      start = end;
    }
    parsed.push(pieces);
  }
  return parsed;
}

function readPiece(
  text: string,
  budget: ReturnType<typeof newBudget>,
): ManifestPiece {
  const values: Json[] = [];
  try {
    for (const document of readYaml(text, budget).documents) {
      if ('error' in document) {
        throw document.error;
      }
      values.push(document.value);
    }
    return { text, values: values.filter(value => value !== null) };
  } catch (error) {
    if (error instanceof ManifestError) {
      return { text, values: [], fault: error.message };
    }
    throw error;
  }
}

/** The Kubernetes objects in some pieces, with lists expanded. */
export function objectsOf(pieces: ManifestPiece[]): JsonMap[] {
  return pieces
    .flatMap(({ values }) => values.flatMap(value => [...flattenLists(value)]))
    .flatMap(([item, inherited]) =>
      isJsonMap(item) ? [{ ...inherited, ...item }] : [],
    );
}

/** The template that a piece was rendered from, which Helm notes above it. */
export function sourceOf({ text }: ManifestPiece): string | undefined {
  return text.slice(0, 1000).match(/^---\n# Source: ([\w./-]+)\n/)?.[1];
}
