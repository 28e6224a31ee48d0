import { checkObject, withoutServerFields } from './checkObject';
import { flattenLists } from './flattenLists';
import { isJsonMap, Json, JsonMap, mapAt, textAt } from './json';
import { readYaml } from './readYaml';
import { checkDocumentCount } from './splitDocuments';

/** The fields that identify a document's object. Each is null if the document does not set it. */
export interface ObjectNames {
  apiVersion: string | null;
  kind: string | null;
  namespace: string | null;
  name: string | null;
}

/** One Kubernetes object that `readManifest` found in a file, or the error that prevented reading it. */
export interface ManifestDocument extends ObjectNames {
  /** The line of the file on which the document begins. */
  line: number;
  /** The object, ready to send, without the fields that the server sets. Absent if there is an `error`. */
  object?: JsonMap;
  /** Whether the document asks to delete its object, by having `metadata.deletionTimestamp`. */
  isDeletion: boolean;
  error?: { line: number; message: string };
  warnings: string[];
}

/** The contents of a YAML or JSON file of Kubernetes objects, as `readManifest` returns them. */
export interface Manifest {
  /** The documents, with lists expanded to their items. The apply route and audit records use the same indexes. */
  documents: ManifestDocument[];
  /** The number of empty, null and comment-only documents. */
  skipped: number;
}

/**
 * Reads the Kubernetes objects in a YAML or JSON file, as kubectl would. An invalid document gets an `error`. Throws a
 * `ManifestError` if the file exceeds a limit.
 */
export function readManifest(text: string): Manifest {
  const steps = readManifestInSteps(text);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) {
      return step.value;
    }
  }
}

/**
 * Works like `readManifest`, but yields between documents, so that a server stays responsive while it reads a large
 * file.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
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
  const errorMessage = checkObject(value);
  if (errorMessage) {
    const error = { line, message: `Line ${line}: ${errorMessage}` };
    return { ...document, error, warnings: [] };
  }
  const { object, dropped } = withoutServerFields(mapAt(value));
  const note = `Left out, since the cluster sets them: ${dropped.join(', ')}.`;
  return { ...document, object, warnings: dropped.length > 0 ? [note] : [] };
}
