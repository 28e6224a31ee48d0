import { KindAndName, kindAndName, objectTitle } from '../objects';
import { NameIndex } from './NameIndex';
import {
  hasBuiltInName,
  isBootstrap,
  LintRule,
  violationsOf,
  someOf,
} from './Review';

/** A ServiceAccount can also be bound by its user name. */
export function asServiceAccount(
  subject: KindAndName,
): KindAndName | undefined {
  const [, namespace, name] =
    subject.name.match(/^system:serviceaccount:([^:]+):([^:]+)$/) ?? [];
  if (subject.kind === 'User' && name) {
    return { kind: 'ServiceAccount', namespace, name };
  }
  return subject.kind === 'ServiceAccount' ? subject : undefined;
}

export const clusterAdmin: LintRule = ({ bindings }) =>
  violationsOf(bindings, ({ kind, role, subjects }) => {
    const isEverywhere = kind === 'ClusterRoleBinding';
    return (
      role.kind === 'ClusterRole' &&
      role.name === 'cluster-admin' &&
      subjects.length > 0 && {
        severity: isEverywhere ? 'critical' : 'high',
        reason: `It lets ${someOf(subjects.map(objectTitle))} do anything ${isEverywhere ? 'on the cluster' : 'in its namespace, and to the namespace itself'}.`,
        fix: 'Bind a narrower role, such as admin or edit, in the namespaces where it is needed.',
      }
    );
  });

export const systemMasters: LintRule = ({ bindings }) =>
  violationsOf(
    bindings,
    ({ subjects }) =>
      subjects.some(
        ({ kind, name }) => kind === 'Group' && name === 'system:masters',
      ) && {
        severity: 'high',
        reason:
          'It names system:masters, whose members skip authorization altogether: no binding limits them, and removing one revokes nothing.',
        fix: 'Move those users to a group of your own, and bind that.',
      },
  );

export const missingRole: LintRule = review => {
  const roles = new NameIndex(review.allRoles);
  // Files normally omit Kubernetes' built-in roles, so assume that those exist.
  const assumesBuiltIn = !review.allRoles.some(({ json }) => isBootstrap(json));
  return violationsOf(
    review.bindings,
    ({ role }) =>
      review.hasAll(role.kind) &&
      !roles.find(role) &&
      !(assumesBuiltIn && hasBuiltInName(role.name)) && {
        severity: 'medium',
        reason: `${objectTitle(role)} does not exist. The binding grants nothing now, and whatever a role of that name allows later.`,
        fix: 'Delete the binding, or create the role.',
      },
  );
};

export const missingServiceAccount: LintRule = review => {
  const accounts = new NameIndex(review.serviceAccounts.map(kindAndName));
  return violationsOf(review.bindings, ({ subjects }) => {
    const missing = subjects
      .flatMap(subject => asServiceAccount(subject) ?? [])
      .filter(account => account.name !== 'default' && !accounts.find(account));
    return (
      review.hasAll('ServiceAccount') &&
      missing.length > 0 && {
        severity: 'medium',
        reason: `There is no ${someOf(missing.map(objectTitle))}. Whoever creates one of that name gets the role.`,
        fix: 'Remove the subject, or correct its name and namespace.',
      }
    );
  });
};

export const defaultServiceAccount: LintRule = ({ bindings }) =>
  violationsOf(bindings, ({ kind, role, subjects }) => {
    const defaults = subjects.filter(subject =>
      subject.kind === 'Group'
        ? /^system:serviceaccounts(:|$)/.test(subject.name)
        : asServiceAccount(subject)?.name === 'default',
    );
    return (
      defaults.length > 0 && {
        severity: kind === 'ClusterRoleBinding' ? 'high' : 'medium',
        reason: `Through ${someOf(defaults.map(objectTitle))}, a pod that names no ServiceAccount gets ${objectTitle(role)}.`,
        fix: 'Give the workload that needs it a ServiceAccount of its own, and bind that.',
      }
    );
  });
