import { InputError } from '@backstage/errors';
import {
  decodeManifest,
  JsonMap,
  ManifestDocument,
  ManifestError,
  mapAt,
  mapsAt,
  readManifest,
  textAt,
  without,
} from '@periscope/plugin-periscope-common';
import { Labels } from '../../core/auditStore/auditEntries';
import { fewLabels } from '../../core/auditStore/fewLabels';
import { holdsSecrets } from '../../core/kubernetes/holdsSecrets';
import { labelsOf } from '../../core/kubernetes/objectFields';
import { stringifyExact } from '../../core/util/json/exactJson';
import { workerTask } from '../../core/workers/workerTask';

const MAX_WARNINGS = 50;
const MAX_VERSIONS = 50;

/** A document as the event loop holds it: as text, with the few facts that a run needs. */
export interface ParsedDocument extends Omit<ManifestDocument, 'object'> {
  /** The object's metadata, without its namespace, and the rest of the object. Both are JSON maps. */
  json: { metadata: string; rest: string };
  labels?: Labels;
  holdsSecrets: boolean;
  roleRef: { kind?: string; name?: string };
  /** What a CRD defines. */
  defines: {
    apiGroup?: string;
    kind?: string;
    resource?: string;
    namespaced: boolean;
    versions: Array<string | undefined>;
  };
}

export interface ParsedFile {
  documents: ParsedDocument[];
  skipped: number;
}

function parseFile(bytes: Uint8Array): ParsedFile {
  try {
    const { documents, skipped } = readManifest(decodeManifest(bytes));
    return { documents: documents.map(toParsed), skipped };
  } catch (error) {
    throw error instanceof ManifestError
      ? new InputError(error.message)
      : error;
  }
}

export const parseFileTask = workerTask(__filename, parseFile);

function toParsed({
  object = {},
  ...document
}: ManifestDocument): ParsedDocument {
  return {
    ...document,
    warnings: document.warnings.slice(0, MAX_WARNINGS),
    json: {
      metadata: stringifyExact(
        without(mapAt(object, 'metadata'), ['namespace']),
      ),
      rest: stringifyExact(without(object, ['metadata'])),
    },
    labels: fewLabels(labelsOf(object)),
    holdsSecrets: holdsSecrets(object),
    roleRef: {
      kind: textAt(object, 'roleRef', 'kind'),
      name: textAt(object, 'roleRef', 'name'),
    },
    defines: definedBy(mapAt(object, 'spec')),
  };
}

function definedBy(spec: JsonMap): ParsedDocument['defines'] {
  return {
    apiGroup: textAt(spec, 'group'),
    kind: textAt(spec, 'names', 'kind'),
    resource: textAt(spec, 'names', 'plural'),
    namespaced: spec.scope === 'Namespaced',
    versions: mapsAt(spec, 'versions')
      .filter(({ served }) => served)
      .slice(0, MAX_VERSIONS)
      .map(version => textAt(version, 'name')),
  };
}
