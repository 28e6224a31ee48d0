import { AccessQuestion, ResourceQuestion } from '../../wire/rbac';
import { RoleRule } from '../objects';

/** The API server leaves out empty lists. */
type Rule = Partial<RoleRule>;

/**
 * The objects on which an operation is allowed: all that were asked about, or only those with these names. An empty
 * list means that the operation is denied.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export type Reach = 'all' | string[];

/**
 * Returns the objects on which the rules allow an operation, as the API server's RBAC authorizer would decide.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function reachOf(rules: Rule[], question: AccessQuestion): Reach {
  const forVerb = rules.filter(({ verbs }) => lists(verbs, question.verb));
  if ('path' in question) {
    return forVerb.some(rule => coversPath(rule, question.path)) ? 'all' : [];
  }
  const { name = '' } = question;
  const limits = forVerb
    .filter(rule => coversResource(rule, question))
    .map(({ resourceNames }) => resourceNames ?? []);
  if (limits.some(names => names.length === 0 || names.includes(name))) {
    return 'all';
  }
  return name ? [] : [...new Set(limits.flat())].sort();
}

/**
 * Returns whether the `periscope-rbac` chart's admission policy checks this operation. The policy limits users who have
 * the `restart` verb but not `update`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function isGuardedPatch(question: ResourceQuestion): boolean {
  return (
    question.verb === 'patch' &&
    question.apiGroup === 'apps' &&
    !question.subresource &&
    ['deployments', 'statefulsets', 'daemonsets'].includes(question.resource)
  );
}

function lists(values: string[] | undefined, value: string): boolean {
  return values?.some(listed => listed === '*' || listed === value) ?? false;
}

/** `pods/*` is no wildcard: only the resource before a slash may be one. */
function coversResource(
  { apiGroups, resources }: Rule,
  { apiGroup, resource, subresource }: ResourceQuestion,
): boolean {
  const spellings = subresource
    ? [`${resource}/${subresource}`, `*/${subresource}`]
    : [resource];
  return (
    lists(apiGroups, apiGroup) &&
    spellings.some(spelling => lists(resources, spelling))
  );
}

function coversPath({ nonResourceURLs }: Rule, path: string): boolean {
  return (nonResourceURLs ?? []).some(url => {
    let end = url.length;
    while (url[end - 1] === '*') {
      end -= 1;
    }
    return end < url.length ? path.startsWith(url.slice(0, end)) : url === path;
  });
}
