import { AccessQuestion, ResourceQuestion } from '../../wire/rbac';
import { RoleRule } from '../objects';

/** The API server leaves out empty lists. */
type Rule = Partial<RoleRule>;

/** Every object that a question is about, or only those with these names. With no names, it is refused. */
export type Reach = 'all' | string[];

/** How far rules allow what is asked, as the API server's RBAC authorizer reads them. */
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

/** Whether the chart's admission policy looks at this call. It holds those who have `restart` and not `update`. */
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
