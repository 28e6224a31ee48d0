import { AccessQuestion, Grant, Holder, SUBJECT_KINDS } from '../../wire/rbac';
import { objectTitle } from '../objects';
import { BoundRole, boundRoles, ReadRbac } from './boundRoles';
import { isGuardedPatch, reachOf } from './reachOf';

/**
 * Returns the subjects that RBAC allows to perform an operation: groups, then users, then ServiceAccounts, with
 * Kubernetes' built-in subjects last.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function whoCan(rbac: ReadRbac, question: AccessQuestion): Holder[] {
  const asked = 'path' in question ? undefined : question.namespace;
  const holders = new Map<string, Holder>();
  for (const bound of boundRoles(rbac, namespace => namespace === asked)) {
    const grant = grantOf(bound, question);
    if (!grant) {
      continue;
    }
    for (const subject of bound.subjects) {
      const key = objectTitle(subject);
      const holder = holders.get(key) ?? { subject, grants: [] };
      holder.grants.push(grant);
      holders.set(key, holder);
    }
  }
  return [...holders.values()].sort(
    (a, b) =>
      rankOf(a) - rankOf(b) ||
      objectTitle(a.subject).localeCompare(objectTitle(b.subject), 'en'),
  );
}

function grantOf(
  { binding, role, state, rules }: BoundRole,
  question: AccessQuestion,
): Grant | undefined {
  if (state === 'unread') {
    return { binding, role, isUnread: true };
  }
  const reach = reachOf(rules, question);
  if (reach !== 'all') {
    return reach.length > 0
      ? { binding, role, resourceNames: reach }
      : undefined;
  }
  const has = (verb: string): boolean =>
    reachOf(rules, { ...question, verb }) === 'all';
  const isRestartOnly =
    !('path' in question) &&
    isGuardedPatch(question) &&
    has('restart') &&
    !has('update');
  return { binding, role, ...(isRestartOnly && { isRestartOnly }) };
}

function rankOf({ subject: { kind, namespace, name } }: Holder): number {
  const isBuiltIn =
    namespace === 'kube-system' ||
    // The groups that contain every user stay near the top, because they matter most in a review.
    /^system:(?!(un)?authenticated$|serviceaccounts\b)/.test(name);
  return (
    SUBJECT_KINDS.findIndex(known => known === kind) +
    (isBuiltIn ? SUBJECT_KINDS.length : 0)
  );
}
