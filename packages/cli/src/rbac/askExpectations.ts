import {
  apiGroupsByResource,
  mapAt,
  readServed,
  textAt,
  tierGroup,
} from '@periscope/plugin-periscope-common';
import { warn } from '../output';
import { Mistake } from './InputFile';
import { Expectation, Intent } from './Intent';
import { inTheirScopes } from './inTheirScopes';
import { fewAtATime, KubeApi } from './KubeApi';

const REVIEWS = '/apis/authorization.k8s.io/v1/subjectaccessreviews';

/** A user that no binding names, so that only the groups count. */
const ANY_MEMBER = 'user:periscope/rbac-test';

export interface Outcome extends Expectation {
  allowed: boolean;
  ok: boolean;
  /** The reason that the cluster gave, such as the binding that allows the action. */
  reason?: string;
}

export async function askExpectations(
  intent: Intent,
  api: KubeApi,
): Promise<Outcome[]> {
  const served = apiGroupsByResource(await readServed(api.getIfAllowed));
  const expectations = await inTheirScopes(
    withApiGroups(intent, served),
    intent,
    api,
  );
  await warnOfMissingNamespaces(intent, api);
  return fewAtATime(expectations, async expectation => {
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
}

/** The cluster denies what does not exist, so a `cannot` with a misspelt resource would always hold. */
function withApiGroups(
  { expectations, file }: Intent,
  served: Map<string, string[]>,
): Expectation[] {
  const builtIn = apiGroupsByResource();
  const mistakes: Mistake[] = [];
  const resolved = expectations.map(expectation => {
    const { resource, subresource, line } = expectation;
    if (resource === '*') {
      return { ...expectation, apiGroup: expectation.apiGroup ?? '*' };
    }
    const groups = served.get(resource) ?? [];
    const apiGroup =
      expectation.apiGroup ?? builtIn.get(resource)?.[0] ?? groups[0];
    // Discovery lists neither the kubelet's subresources nor finalizers.
    const isListed =
      subresource && resource !== 'nodes' && subresource !== 'finalizers';
    const full = isListed ? `${resource}/${subresource}` : resource;
    if (!served.get(full)?.includes(apiGroup)) {
      const where = expectation.apiGroup ? ` in ${apiGroup}` : '';
      const message = `the cluster serves no ${full}${where}. Give the plural name, as RBAC rules do.`;
      mistakes.push({ line, message });
    } else if (!expectation.apiGroup && !builtIn.has(resource) && groups[1]) {
      const names = groups.map(group => `${resource}.${group}`);
      mistakes.push({ line, message: `say which: ${names.join(' or ')}.` });
    }
    return { ...expectation, apiGroup };
  });
  if (mistakes.length > 0) {
    throw file.toError(mistakes);
  }
  return resolved;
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
