import {
  mapAt,
  readDiscovery,
  textAt,
  tierGroup,
} from '@periscope/plugin-periscope-common';
import { warn } from '../output';
import { Expectation, Intent } from './Intent';
import { inTheirScopes } from './inTheirScopes';
import { fewAtATime, KubeApi } from './KubeApi';
import { Unchecked, withApiGroups } from './withApiGroups';

const REVIEWS = '/apis/authorization.k8s.io/v1/subjectaccessreviews';

/** A user that no binding names, so that only the groups count. */
const ANY_MEMBER = 'user:periscope/rbac-test';

export interface Outcome extends Expectation {
  allowed: boolean;
  ok: boolean;
  /** The reason that the cluster gave, such as the binding that allows the action. */
  reason?: string;
}

export interface TestReport {
  items: Outcome[];
  unchecked: Unchecked[];
  /** The API group versions whose discovery failed. */
  undiscovered: string[];
}

export async function askExpectations(
  intent: Intent,
  api: KubeApi,
): Promise<TestReport> {
  const discovered = await readDiscovery(api.getIfAllowed);
  const { resolved, unchecked } = withApiGroups(intent, discovered);
  const expectations = inTheirScopes(resolved, intent, discovered);
  await warnOfMissingNamespaces(intent, api);
  const items = await fewAtATime(expectations, async expectation => {
    const { group, tier, verb, apiGroup, resource, subresource } = expectation;
    const { namespace, name } = expectation;
    const review = await api.call('POST', REVIEWS, {
      apiVersion: 'authorization.k8s.io/v1',
      kind: 'SubjectAccessReview',
      spec: {
        user: ANY_MEMBER,
        groups: [
          intent.groupPrefix + group,
          ...(tier ? [tierGroup(tier)] : []),
          'system:authenticated',
        ],
        resourceAttributes: {
          group: apiGroup,
          ...{ verb, resource, subresource, namespace, name },
        },
      },
    });
    const allowed = mapAt(review, 'status').allowed === true;
    const reason =
      textAt(review, 'status', 'reason') ||
      textAt(review, 'status', 'evaluationError');
    return { ...expectation, allowed, ok: allowed === expectation.can, reason };
  });
  return { items, unchecked, undiscovered: discovered.undiscovered };
}

async function warnOfMissingNamespaces(
  { expectations, file }: Intent,
  api: KubeApi,
): Promise<void> {
  const lines = new Map(
    expectations.map(({ namespace, line }) => [namespace, line]),
  );
  await fewAtATime([...lines], async ([namespace, line]) => {
    const path = `/api/v1/namespaces/${namespace}`;
    if (namespace && (await api.exists(path)) === false) {
      const message = `${api.title} has no Namespace ${namespace}.`;
      warn(file.describe({ line, message }));
    }
  });
}
