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
/** For a service in more namespaces than this, the one list across the cluster has to do. */
const MAX_RELISTED_NAMESPACES = 20;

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
 * namespace that it is deployed to. That list comes from the API server's cache, so `namespaces` are listed again for
 * their current state. They are also all that a user gets who may not list across the cluster.
 */
export async function scanLatest(
  reader: Reader,
  namespaces: string[],
): Promise<LatestRecords> {
  const limit = pLimit(NAMESPACES_AT_ONCE);
  const latestIn = async (
    driver: HelmDriver,
    namespace?: string,
  ): Promise<{ heads: RecordHead[]; denial?: HelmDenial }> => {
    const latest = new Map<string, RecordHead>();
    const denial = await scan(reader, { driver, namespace }, head => {
      const key = releaseKey(head);
      if (head.revision > (latest.get(key)?.revision ?? -1)) {
        latest.set(key, head);
      }
    });
    return { heads: [...latest.values()], denial };
  };

  const scanDriver = async (driver: HelmDriver): Promise<LatestRecords> => {
    const everywhere = await latestIn(driver);
    const relisted = new Set(
      everywhere.denial || namespaces.length <= MAX_RELISTED_NAMESPACES
        ? namespaces
        : [],
    );
    const local = await Promise.all(
      [...relisted].map(namespace => limit(latestIn, driver, namespace)),
    );
    const heads = everywhere.heads
      .filter(({ storageNamespace }) => !relisted.has(storageNamespace))
      .concat(local.flatMap(found => found.heads));
    // A user who may list across the cluster lacks no permission, though an agent hides its own namespace.
    if (!everywhere.denial) {
      return { heads, denied: [], clusterWide: [driver] };
    }
    const denied = (local.length > 0 ? local : [everywhere]).flatMap(
      ({ denial }) => denial ?? [],
    );
    return { heads, denied, clusterWide: [] };
  };

  const scans = await Promise.all(HELM_DRIVERS.map(scanDriver));
  return {
    heads: scans
      .flatMap(({ heads }) => heads)
      .sort((a, b) => (releaseKey(a) < releaseKey(b) ? -1 : 1)),
    denied: scans.flatMap(({ denied }) => denied),
    clusterWide: scans.flatMap(({ clusterWide }) => clusterWide),
  };
}

/**
 * Hands over the head of each record in one namespace or, from the API server's cache, in all. Resolves with the denial,
 * if the user may not list there.
 */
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
      { labelSelector, metadataOnly: true, fromCache: !namespace },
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
