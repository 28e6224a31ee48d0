import { JsonMap, listAt, mapAt, textAt, textsAt } from '../../manifests';
import { NameIndex } from './NameIndex';
import { LintRule, violationsOf } from './Review';

/** The aggregation selectors of the built-in view, edit and admin roles, which files normally omit. */
const BUILT_IN_SELECTORS = ['view', 'edit', 'admin'].map(role => ({
  matchLabels: { [`rbac.authorization.k8s.io/aggregate-to-${role}`]: 'true' },
}));

export const unusedRole: LintRule = review => {
  const bound = new NameIndex(review.allBindings.map(({ role }) => role));
  const selectors = review.allRoles
    .flatMap(role => role.selectors)
    .concat(BUILT_IN_SELECTORS);
  return violationsOf(review.roles, role => {
    const labels = mapAt(role.json, 'metadata', 'labels');
    const isUnused =
      !bound.find(role) &&
      review.hasAll('RoleBinding') &&
      (role.kind === 'Role' ||
        (review.hasAll('ClusterRoleBinding', 'ClusterRole') &&
          !selectors.some(selector => selects(selector, labels))));
    return (
      isUnused && {
        severity: 'low',
        reason: 'No binding names it, and no role aggregates it.',
        fix: 'Delete it, unless something binds it on demand.',
      }
    );
  });
};

export function selects(selector: JsonMap, labels: JsonMap): boolean {
  return (
    Object.entries(mapAt(selector, 'matchLabels')).every(
      ([key, value]) => labels[key] === value,
    ) &&
    listAt(selector, 'matchExpressions').every(expression => {
      const operator = textAt(expression, 'operator') ?? '';
      const value = textAt(labels, textAt(expression, 'key') ?? '');
      const matches =
        value !== undefined &&
        (!operator.endsWith('In') ||
          textsAt(expression, 'values').includes(value));
      return matches !== operator.includes('Not');
    })
  );
}
