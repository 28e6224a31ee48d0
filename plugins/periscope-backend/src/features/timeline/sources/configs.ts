import {
  JsonMap,
  mapAt,
  ObjectRef,
  textAt,
} from '@periscope/plugin-periscope-common';
import { fieldOwnersOf } from '../../../core/kubernetes/changes/managedFields';
import { boundedPath } from '../../../core/kubernetes/changes/showChanges';
import { Draft, timeOf } from '../Draft';
import { releaseOf } from './outlineWorkloads';

const MAX_KEYS = 100;
const KEYS_NAMED = 5;
const MAX_MANAGERS = 20;

/**
 * Each tool's last write to a ConfigMap or a Secret, from its metadata alone. `managedFields` has the keys that the tool
 * has set, of which that write may have changed only some.
 */
export function configDrafts(
  object: ObjectRef,
  metadataOnly: JsonMap,
): Draft[] {
  const created = textAt(metadataOnly, 'metadata', 'creationTimestamp');
  const owners = fieldOwnersOf(metadataOnly).slice(0, MAX_MANAGERS);
  return owners.flatMap(({ manager, time, fields }): Draft[] => {
    const paths = ['data', 'binaryData', 'stringData'].flatMap(field =>
      Object.keys(mapAt(fields, `f:${field}`))
        .filter(key => key.startsWith('f:'))
        .map(key => [field === 'stringData' ? 'data' : field, key.slice(2)]),
    );
    if (!time || paths.length === 0) {
      return [];
    }
    // Times have whole seconds, so of two tools that wrote in the first one, the creator is the one that made the map.
    const isCreation =
      time === created &&
      (owners.length === 1 || '.' in mapAt(fields, 'f:data'));
    const more =
      paths.length > KEYS_NAMED
        ? `, and ${paths.length - KEYS_NAMED} more`
        : '';
    const keys =
      paths
        .slice(0, KEYS_NAMED)
        .map(([, key]) => key)
        .join(', ') + more;
    return [
      {
        type: 'config',
        object,
        time: timeOf(time),
        manager,
        isCreation: isCreation || undefined,
        release: releaseOf(metadataOnly),
        changes: paths
          .slice(0, MAX_KEYS)
          .map(path => ({ path: boundedPath(path) })),
        changesOmitted: Math.max(0, paths.length - MAX_KEYS) || undefined,
        what: `${isCreation ? 'created' : 'changed'} the ${object.kind} ${object.name} (it manages ${keys})`,
      },
    ];
  });
}

/** One revision of a Helm release, from the metadata of the Secret or ConfigMap that Helm keeps it in. */
export function helmDraft(metadataOnly: JsonMap): Draft {
  const metadata = mapAt(metadataOnly, 'metadata');
  const { name, version, status } = mapAt(metadata, 'labels');
  const namespace = textAt(metadata, 'namespace');
  const revision = Number(version);
  const state = /^(failed|pending)/.test(String(status)) ? ` (${status})` : '';
  const isFlux = fieldOwnersOf(metadataOnly).some(
    ({ manager }) => manager === 'helm-controller',
  );
  return {
    type: 'helm',
    object: {
      apiGroup: 'helm.sh',
      kind: 'HelmRelease',
      namespace,
      name: String(name),
    },
    time: timeOf(textAt(metadata, 'creationTimestamp')),
    revision,
    manager: isFlux ? 'helm-controller' : 'helm',
    isCreation: revision === 1 || undefined,
    release: `${namespace}/${name}`,
    storedAs: textAt(metadata, 'name'),
    what:
      revision === 1
        ? `installed the release ${name}${state}`
        : `deployed revision ${revision}${state} of the release ${name}`,
  };
}
