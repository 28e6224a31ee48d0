import { Permission } from '@periscope/plugin-periscope-common';
import { AsyncCache } from '../lib/AsyncCache';
import { explainDenial } from './clusterRefusal';
import { ClusterSession } from './ClusterSession';
import { describeRight } from './rbacRefusal';

const REVIEW_DEADLINE_MS = 10_000;

export interface Right {
  verb: string;
  apiGroup: string;
  resource: string;
  namespace?: string;
  name?: string;
}

/** Asks the cluster what a person may do. The answer only shapes screens: the cluster decides each call anew. */
export class AccessReviews {
  readonly #cache = new AsyncCache<Permission>({
    maxEntries: 20_000,
    ttlMs: 15_000,
  });

  /** `fresh` is for a caller that would refuse on the answer, and so cannot use an old one. */
  check(
    session: ClusterSession,
    right: Right,
    fresh: boolean,
  ): Promise<Permission> {
    const { verb, apiGroup, resource, namespace, name } = right;
    const key = session.key(verb, apiGroup, resource, namespace, name);
    return fresh
      ? review(session, right)
      : this.#cache.get(key, () => review(session, right));
  }
}

async function review(
  session: ClusterSession,
  right: Right,
): Promise<Permission> {
  const { verb, apiGroup: group, resource, namespace, name } = right;
  const spec = {
    resourceAttributes: { verb, group, resource, namespace, name },
  };
  const { status } = await session.json<{ status?: { allowed?: boolean } }>({
    method: 'POST',
    path: '/apis/authorization.k8s.io/v1/selfsubjectaccessreviews',
    contentType: 'application/json',
    body: Buffer.from(JSON.stringify({ spec })),
    signal: AbortSignal.timeout(REVIEW_DEADLINE_MS),
  });
  if (status?.allowed === true) {
    return { allowed: true };
  }
  const { cluster, tier } = session;
  return {
    allowed: false,
    reason: explainDenial(cluster.name, tier, describeRight(right)),
  };
}
