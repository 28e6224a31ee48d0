import { ConflictError, InputError } from '@backstage/errors';
import {
  JsonMap,
  ManifestError,
  mapAt,
  printYaml,
  readYaml,
  textAt,
  withoutServerFields,
} from '@periscope/plugin-periscope-common';
import { holdsSecrets } from '../../../core/kubernetes/holdsSecrets';
import { parseRow } from '../../../core/kubernetes/parseRow';
import { unifiedDiff } from '../../../core/kubernetes/unifiedDiff';
import { parseObject, stringifyExact } from '../../../core/util/json/exactJson';
import { workerTask } from '../../../core/workers/workerTask';
import { fingerprintOf } from '../object/fingerprintOf';

export const NO_MASKED_EDIT =
  'Its values are hidden, so it cannot be edited here. Use Apply YAML.';

/** The JSON that replaces the object in `row`. Throws if the edit cannot be made. */
function replacementOf(
  row: Uint8Array,
  yaml: string,
  fingerprint?: string,
): string {
  const { object: live } = parseRow(row);
  if (holdsSecrets(live)) {
    throw new InputError(NO_MASKED_EDIT);
  }
  const edited = readOneObject(yaml);
  const identityOf = (object: JsonMap): string =>
    [
      object.apiVersion,
      object.kind,
      ...['namespace', 'name'].map(key => textAt(object, 'metadata', key)),
    ].join(' ');
  if (identityOf(edited) !== identityOf(live)) {
    throw new InputError(
      'An edit cannot change apiVersion, kind, namespace or name. Use Apply YAML to make another object.',
    );
  }
  const version = textAt(edited, 'metadata', 'resourceVersion');
  if (!version) {
    throw new InputError(
      'Keep metadata.resourceVersion, in quotes: it is how a change that was made meanwhile is noticed.',
    );
  }
  const { resourceVersion } = mapAt(live, 'metadata');
  if (version !== resourceVersion && fingerprint !== fingerprintOf(live)) {
    throw new ConflictError(
      `${live.kind} ${textAt(live, 'metadata', 'name')} has changed since you opened it, so nothing was saved. Load it again, and repeat your edit.`,
    );
  }

  const replacement = {
    ...edited,
    metadata: { ...mapAt(edited, 'metadata'), resourceVersion },
    // If the status were left out, it would be erased from a custom resource that has no status subresource.
    status: live.status,
  };
  return stringifyExact(replacement);
}

/** Undefined if nothing changed. */
function diffOfEdit(row: Uint8Array, result: Uint8Array): string | undefined {
  const [before, after] = [parseRow(row).object, parseObject(result)].map(
    object => printYaml(withoutServerFields(object).object),
  );
  return before === after
    ? undefined
    : unifiedDiff(before, after, ['live', 'result']);
}

export const replacementTask = workerTask(__filename, replacementOf);
export const editDiffTask = workerTask(__filename, diffOfEdit);

function readOneObject(yaml: string): JsonMap {
  try {
    const [document, ...more] = readYaml(yaml).documents;
    if (!document || more.length > 0) {
      throw new ManifestError('Give exactly one document.');
    }
    if ('error' in document) {
      throw document.error;
    }
    return mapAt(document.value);
  } catch (error) {
    throw error instanceof ManifestError
      ? new InputError(error.message)
      : error;
  }
}
