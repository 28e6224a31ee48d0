import {
  HelmObject,
  HelmObjectName,
  toError,
} from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { Gateway, Reader } from '../../core/gateway';
import { statusOf } from '../../core/util/HttpError';
import { LiveRow } from './compareWithLive';
import { apiGroupOf, unreadObject } from './objectName';

const OBJECTS_AT_ONCE = 8;
const MAX_BYTES_READ = 32 * 1024 * 1024;
const DEADLINE_MS = 20_000;

const API_VERSION = /^([a-z0-9][-a-z0-9.]*\/)?[a-z][-a-z0-9]*$/;

type FindResource = (
  kind: Parameters<Gateway['findResource']>[2],
) => ReturnType<Gateway['findResource']>;

/** What the cluster has now under each name, or why that is not known. One that cannot be read hides no other. */
export function liveObjects(
  reader: Reader,
  findResource: FindResource,
  names: HelmObjectName[],
  defaultNamespace: string,
): Promise<Array<LiveRow | HelmObject>> {
  const until = Date.now() + DEADLINE_MS;
  let bytesRead = 0;

  const look = async (name: HelmObjectName): Promise<LiveRow | HelmObject> => {
    if (bytesRead > MAX_BYTES_READ || Date.now() > until) {
      const limits = `${MAX_BYTES_READ >> 20} MiB of objects, or for ${DEADLINE_MS / 1000} seconds`;
      return unreadObject(name, 'unknown', `Periscope reads up to ${limits}.`);
    }
    if (!API_VERSION.test(name.apiVersion) || !name.name) {
      return unreadObject(
        name,
        'unknown',
        'It has no name, or no valid apiVersion.',
      );
    }
    try {
      const served = await findResource({
        apiGroup: apiGroupOf(name),
        apiVersion: name.apiVersion.replace(/.*\//, ''),
        kind: name.kind,
      });
      if (!served) {
        const why = `The cluster does not serve ${name.kind} in ${name.apiVersion}.`;
        return unreadObject(name, 'unknown', why);
      }
      const namespace = served.namespaced
        ? (name.namespace ?? defaultNamespace)
        : undefined;
      name.namespace = namespace ?? null;
      const row = await reader.row({ ...served, namespace, name: name.name });
      bytesRead += row.length;
      return { name, row };
    } catch (error) {
      if (statusOf(error) === 404) {
        return unreadObject(name, 'missing', 'The cluster has no such object.');
      }
      const state = statusOf(error) === 403 ? 'denied' : 'unknown';
      return unreadObject(name, state, toError(error).message);
    }
  };

  const limit = pLimit(OBJECTS_AT_ONCE);
  return Promise.all(names.map(name => limit(look, name)));
}
