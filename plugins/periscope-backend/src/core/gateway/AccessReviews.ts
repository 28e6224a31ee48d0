import type { V1SelfSubjectAccessReview } from '@kubernetes/client-node';
import { AccessDecision } from '@periscope/plugin-periscope-common';
import { AsyncCache } from '../util/AsyncCache';
import { ClusterSession } from './ClusterSession';
import { explainDenial } from './explainDenial';
import { describeAccess } from './parseRbacDenial';

export interface ResourceAttributes {
  verb: string;
  apiGroup: string;
  resource: string;
  subresource?: string;
  namespace?: string;
  name?: string;
}

/** Asks the cluster what a user may do. The answer only shapes screens: the cluster decides each call anew. */
export class AccessReviews {
  readonly #cache = new AsyncCache<AccessDecision>({
    maxEntries: 20_000,
    ttlMs: 15_000,
  });

  /** `fresh` is for a caller that would deny a request based on the answer, and so cannot use a cached one. */
  check(
    session: ClusterSession,
    attributes: ResourceAttributes,
    fresh: boolean,
  ): Promise<AccessDecision> {
    const { verb, apiGroup, resource, subresource, namespace, name } =
      attributes;
    const key = session.key(
      verb,
      apiGroup,
      resource,
      subresource,
      namespace,
      name,
    );
    return fresh
      ? review(session, attributes)
      : this.#cache.get(key, () => review(session, attributes));
  }
}

export async function isAllowed(
  session: ClusterSession,
  attributes: ResourceAttributes,
): Promise<boolean> {
  const {
    verb,
    apiGroup: group,
    resource,
    subresource,
    namespace,
    name,
  } = attributes;
  const { status } = await session.ask<V1SelfSubjectAccessReview>(
    'selfsubjectaccessreviews',
    {
      resourceAttributes: {
        verb,
        group,
        resource,
        subresource,
        namespace,
        name,
      },
    },
  );
  return status?.allowed === true;
}

async function review(
  session: ClusterSession,
  attributes: ResourceAttributes,
): Promise<AccessDecision> {
  return (await isAllowed(session, attributes))
    ? { allowed: true }
    : explainDenial(
        session.cluster.name,
        session.access,
        describeAccess(attributes),
        session.user,
      );
}
