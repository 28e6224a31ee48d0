import {
  HelmObject,
  HelmObjectName,
  JsonMap,
  textAt,
} from '@periscope/plugin-periscope-common';
import { ManifestPiece, sourceOf } from './parseManifests';

export function objectName(object: JsonMap): HelmObjectName {
  const at = (...path: string[]): string =>
    textAt(object, ...path)?.slice(0, 253) ?? '';
  return {
    apiVersion: at('apiVersion'),
    kind: at('kind'),
    namespace: at('metadata', 'namespace') || null,
    name: at('metadata', 'name') || at('metadata', 'generateName'),
  };
}

/** A placeholder name for a document that cannot be read, so that it is not silently left out. */
export function unreadableName(piece: ManifestPiece): HelmObjectName {
  const name = sourceOf(piece) ?? 'of no template';
  return { apiVersion: '', kind: 'Unreadable document', namespace: null, name };
}

export function apiGroupOf({ apiVersion }: HelmObjectName): string {
  return apiVersion.slice(0, Math.max(0, apiVersion.indexOf('/')));
}

export function unreadObject(
  name: HelmObjectName,
  state: HelmObject['state'],
  message: string,
): HelmObject {
  return { ...name, state, message, drift: [], moreDrift: 0 };
}
