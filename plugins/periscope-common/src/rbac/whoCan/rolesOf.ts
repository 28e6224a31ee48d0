import { HeldRole } from '../../wire/rbac';
import { KindAndName, objectTitle } from '../objects';
import { boundRoles, ReadRbac } from './boundRoles';

const AUTHENTICATED = 'system:authenticated';
const ALL_ACCOUNTS = 'system:serviceaccounts';

/**
 * Returns the roles that are bound to a subject, or to a group that it always belongs to. Without a namespace, it
 * covers all namespaces.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function rolesOf(
  rbac: ReadRbac,
  subject: KindAndName,
  namespace?: string,
): HeldRole[] {
  const own = spellingOf(subject);
  const groups = impliedGroups(subject);
  const held = new Map<string, HeldRole>();
  for (const { binding, subjects, ...role } of boundRoles(
    rbac,
    place => !namespace || place === namespace,
  )) {
    const isNamed = subjects.some(named => spellingOf(named) === own);
    const through = isNamed
      ? undefined
      : subjects.find(s => s.kind === 'Group' && groups.includes(s.name))?.name;
    if (isNamed || through) {
      const key = objectTitle(role.role);
      const entry = held.get(key) ?? { ...role, bindings: [] };
      entry.bindings.push({ ...binding, through });
      held.set(key, entry);
    }
  }
  const isImplied = ({ bindings }: HeldRole): number =>
    Number(bindings.every(({ through }) => through));
  return [...held.values()].sort(
    (a, b) =>
      isImplied(a) - isImplied(b) ||
      objectTitle(a.role).localeCompare(objectTitle(b.role), 'en'),
  );
}

/** A binding may name a ServiceAccount as the user that it is. */
function spellingOf({ kind, namespace, name }: KindAndName): string {
  return kind === 'ServiceAccount'
    ? `User system:serviceaccount:${namespace}:${name}`
    : `${kind} ${name}`;
}

function impliedGroups(subject: KindAndName): string[] {
  const spelling = spellingOf(subject);
  if (/^(User system:anonymous|Group system:unauthenticated)$/.test(spelling)) {
    return ['system:unauthenticated'];
  }
  const [, namespace] =
    spelling.match(/^User system:serviceaccount:([^:]+):[^:]+$/) ??
    spelling.match(/^Group system:serviceaccounts:([^:]+)$/) ??
    [];
  return namespace
    ? [`${ALL_ACCOUNTS}:${namespace}`, ALL_ACCOUNTS, AUTHENTICATED]
    : [AUTHENTICATED];
}
