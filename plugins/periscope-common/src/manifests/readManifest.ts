import { checkObject, withoutServerFields } from './checkObject';
import { flattenLists } from './flattenLists';
import { isJsonMap, Json, JsonMap, mapAt, textAt } from './json';
import { readYaml } from './readYaml';
import { checkDocumentCount } from './splitDocuments';

/** What a document says it is. Null where it does not say. */
export interface ObjectNames {
  apiVersion: string | null;
  kind: string | null;
  namespace: string | null;
  name: string | null;
}

export interface ManifestDocument extends ObjectNames {
  line: number;
  /** Ready to send, without the fields that the server sets. Absent if there is an `error`. */
  object?: JsonMap;
  /** Whether it has `metadata.deletionTimestamp`. */
  isDeletion: boolean;
  error?: { line: number; message: string };
  warnings: string[];
}

export interface Manifest {
  /** Lists are expanded. A document's index here is its index everywhere. */
  documents: ManifestDocument[];
  /** Empty, null and comment-only documents. */
  skipped: number;
}

/** Reads a file's Kubernetes objects. A bad document gets an `error`; a file past a limit throws a `ManifestError`. */
export function readManifest(text: string): Manifest {
  const steps = readManifestInSteps(text);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) {
      return step.value;
    }
  }
}

/** The same, pausing between documents, so that a server can go on serving while it reads a large file. */
export function* readManifestInSteps(text: string): Generator<void, Manifest> {
  const { documents: read, blank } = readYaml(text);
  const documents: ManifestDocument[] = [];
  let skipped = blank;
  for (const yaml of read) {
    yield;
    if ('error' in yaml) {
      const { position, message } = yaml.error;
      const error = { line: position?.line ?? yaml.line, message };
      documents.push({ ...toDocument(null, yaml.line), error });
      continue;
    }
    if (yaml.value === null) {
      skipped++;
      continue;
    }
    const first = documents.length;
    for (const [item, defaults] of flattenLists(yaml.value)) {
      const value = isJsonMap(item) ? { ...defaults, ...item } : item;
      documents.push(toDocument(value, yaml.lineOf(item)));
      checkDocumentCount(documents.length);
    }
    const items = documents.slice(first);
    for (const { line, message } of yaml.warnings) {
      const owner = items.findLast(item => item.line <= line) ?? items.at(0);
      owner?.warnings.push(message);
    }
  }
  checkDocumentCount(documents.length);
  return { documents, skipped };
}

function toDocument(value: Json, line: number): ManifestDocument {
  const name = (...path: string[]): string | null =>
    textAt(value, ...path)?.slice(0, 253) || null;
  const document = {
    apiVersion: name('apiVersion'),
    kind: name('kind'),
    namespace: name('metadata', 'namespace'),
    name: name('metadata', 'name'),
    line,
    isDeletion: Boolean(mapAt(value, 'metadata').deletionTimestamp),
  };
  const problem = checkObject(value);
  if (problem) {
    const error = { line, message: `Line ${line}: ${problem}` };
    return { ...document, error, warnings: [] };
  }
  const { object, dropped } = withoutServerFields(mapAt(value));
  const note = `Left out, since the cluster sets them: ${dropped.join(', ')}.`;
  return { ...document, object, warnings: dropped.length > 0 ? [note] : [] };
}
