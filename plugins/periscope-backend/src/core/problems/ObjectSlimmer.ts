import {
  JsonMap,
  mapAt,
  mapsAt,
  textAt,
  without,
} from '@periscope/plugin-periscope-common';
import type { KubernetesObject } from '@periscope/plugin-periscope-node';
import { LRUCache } from 'lru-cache';

const MAX_SHARED_SPECS = 200;
/** A custom resource's spec or status can hold a megabyte, and a view holds up to 10,000 objects of a kind. */
const MAX_CUSTOM_PART_LENGTH = 64 * 1024;
const MAX_ANNOTATION_LENGTH = 512;
/** Each pod has a volume for its token, under a name of its own. */
const TOKEN_VOLUME = /^kube-api-access-/;
const PER_POD_SPEC = ['nodeName', 'hostname'];
const UNUSED_STATUS = [
  'imageID',
  'containerID',
  'volumeMounts',
  'resources',
  'allocatedResources',
  'user',
];

/** Keeps what rules need of the objects of one list, in far less memory than the API server's answer takes. */
export class ObjectSlimmer {
  /** The pods of a workload have equal specs, and share one copy. */
  readonly #specs = new LRUCache<string, JsonMap>({ max: MAX_SHARED_SPECS });

  constructor(
    private readonly apiVersion: string,
    private readonly kind: string,
    private readonly isCustom: boolean,
  ) {}

  slim(object: JsonMap): KubernetesObject {
    const { apiVersion, kind } = this;
    const isCore = apiVersion === 'v1';
    // A Secret's annotations can hold its values.
    const hidesContent = isCore && (kind === 'Secret' || kind === 'ConfigMap');
    const given = mapAt(object, 'metadata');
    const metadata = without(given, ['managedFields', 'annotations']);
    if (given.annotations && !hidesContent) {
      metadata.annotations = Object.fromEntries(
        Object.entries(mapAt(given, 'annotations')).filter(
          ([key, value]) =>
            String(value).length <= MAX_ANNOTATION_LENGTH &&
            !key.endsWith('/last-applied-configuration'),
        ),
      );
    }
    let content = hidesContent ? {} : object;
    if (isCore && kind === 'Pod') {
      content = {
        spec: this.#podSpec(mapAt(object, 'spec')),
        status: podStatus(mapAt(object, 'status')),
      };
    } else if (this.isCustom) {
      content = Object.fromEntries(
        ['spec', 'status']
          .filter(
            part =>
              JSON.stringify(object[part] ?? '').length <=
              MAX_CUSTOM_PART_LENGTH,
          )
          .map(part => [part, object[part]]),
      );
    }
    return {
      ...content,
      apiVersion,
      kind,
      metadata,
    } as unknown as KubernetesObject;
  }

  #podSpec(spec: JsonMap): JsonMap {
    const token = mapsAt(spec, 'volumes')
      .map(volume => textAt(volume, 'name') ?? '')
      .find(name => TOKEN_VOLUME.test(name));
    const whole = JSON.stringify(without(spec, PER_POD_SPEC));
    const text = token
      ? whole.replaceAll(`"${token}"`, '"kube-api-access"')
      : whole;
    let shared = this.#specs.get(text);
    if (!shared) {
      shared = JSON.parse(text) as JsonMap;
      this.#specs.set(text, shared);
    }
    return { ...shared, nodeName: spec.nodeName };
  }
}

function podStatus(status: JsonMap): JsonMap {
  const slim = without(status, [
    'hostIPs',
    'podIPs',
    'ephemeralContainerStatuses',
  ]);
  for (const list of ['initContainerStatuses', 'containerStatuses']) {
    if (status[list]) {
      slim[list] = mapsAt(status, list).map(one => without(one, UNUSED_STATUS));
    }
  }
  return slim;
}
