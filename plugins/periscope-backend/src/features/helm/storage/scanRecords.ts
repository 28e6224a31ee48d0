import {
  HELM_DRIVERS,
  HelmDenial,
  HelmDriver,
  toError,
} from '@periscope/plugin-periscope-common';
import pLimit from 'p-limit';
import { ImpersonationError, Reader } from '../../../core/gateway';
import { statusOf } from '../../../core/util/HttpError';
import { RecordHead, recordHead, releaseKey } from './RecordHead';

const NAMESPACES_AT_ONCE = 8;

export function storageOf(
  driver: HelmDriver,
  namespace: string | undefined,
): Parameters<Reader['list']>[0] {
  return { apiGroup: '', apiVersion: 'v1', resource: `${driver}s`, namespace };
}

export interface LatestRecords {
  /** The latest revision of each release, whatever its status, in the order of `releaseKey`. */
  heads: RecordHead[];
  denied: HelmDenial[];
  /** The drivers whose records the user may list in every namespace. */
  clusterWide: HelmDriver[];
}

/**
 * Finds every release from metadata alone. It looks across the cluster, since a release may be stored outside the
 * namespace that it is deployed to; and, where the user may not, in the `fallback` namespaces.
 */
export async function scanLatest(
  reader: Reader,
  fallback: string[],
): Promise<LatestRecords> {
  const latest = new Map<string, RecordHead>();
  const keepLatest = (head: RecordHead): void => {
    const key = releaseKey(head);
    if (head.revision > (latest.get(key)?.revision ?? -1)) {
      latest.set(key, head);
    }
  };
  const limit = pLimit(NAMESPACES_AT_ONCE);
  const clusterWide: HelmDriver[] = [];

  const denied = await Promise.all(
    HELM_DRIVERS.map(async driver => {
      const everywhere = await scan(reader, { driver }, keepLatest);
      if (!everywhere) {
        clusterWide.push(driver);
        return [];
      }
      if (fallback.length === 0) {
        return [everywhere];
      }
      return Promise.all(
        fallback.map(namespace =>
          limit(scan, reader, { driver, namespace }, keepLatest),
        ),
      );
    }),
  );
  return {
    heads: [...latest].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, h]) => h),
    denied: denied.flat().filter(denial => denial !== undefined),
    clusterWide,
  };
}

/** Hands over the head of each record in one place. Resolves with the denial, if the user may not list there. */
export async function scan(
  reader: Reader,
  where: { driver: HelmDriver; namespace?: string; selector?: string },
  onHead: (head: RecordHead) => void,
): Promise<HelmDenial | undefined> {
  const { driver, namespace, selector } = where;
  const labelSelector = ['owner=helm', selector].filter(Boolean).join();
  try {
    await reader.list(
      storageOf(driver, namespace),
      { labelSelector, metadataOnly: true },
      item => onHead(recordHead(item, driver)),
    );
    return undefined;
  } catch (error) {
    // A failure to impersonate the user says nothing about access to Secrets, and has another fix.
    if (statusOf(error) !== 403 || error instanceof ImpersonationError) {
      throw error;
    }
    return { driver, namespace, message: explain(where, toError(error)) };
  }
}

function explain(
  { driver, namespace }: { driver: HelmDriver; namespace?: string },
  forbidden: Error,
): string {
  if (driver === 'configmap') {
    return `Releases that Helm keeps in ConfigMaps are not shown. ${forbidden.message}`;
  }
  const where = namespace ? `in ${namespace}` : 'across the cluster';
  return (
    `Helm keeps its releases in Secrets, and you may not list Secrets ${where}. So their status, history, values ` +
    'and manifests are not shown. Your platform team can grant that permission, but it would expose every Secret ' +
    `${where}: RBAC has no label selectors to limit it to Helm's.`
  );
}
