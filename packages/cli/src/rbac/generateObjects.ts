import {
  JsonMap,
  KindAndName,
  kindAndName,
  objectTitle,
  RBAC_API_GROUP,
} from '@periscope/plugin-periscope-common';
import { Grant, Intent } from './Intent';
import {
  bindingPrefix,
  impersonatorName,
  INTENT_LABEL,
  RBAC_VERSION,
} from './rbacObjects';

const MAX_BINDINGS = 5000;

export interface WantedObject {
  object: JsonMap;
  /** The line of the intent file that asks for the object. */
  line: number;
}

interface Placed {
  grant: Grant;
  namespace?: string;
  line: number;
}

export function forwardedGroups({ grants }: Intent): string[] {
  return [...new Set(grants.map(({ group }) => group))].sort();
}

/** Generates the objects in an order that does not depend on the file's. `selected` has each selector's namespaces. */
export function generateObjects(
  intent: Intent,
  selected: Map<string, string[]>,
): WantedObject[] {
  const title = ({ object }: WantedObject): string =>
    objectTitle(kindAndName(object));
  return [
    ...impersonator(intent),
    ...bindings(intent, selected).sort((a, b) =>
      title(a) < title(b) ? -1 : 1,
    ),
  ];
}

function impersonator(intent: Intent): WantedObject[] {
  const groups = forwardedGroups(intent).map(
    group => intent.groupPrefix + group,
  );
  // An empty resourceNames would mean every group, system:masters included.
  if (groups.length === 0) {
    return [];
  }
  const [apiGroups, verbs] = intent.constrainedImpersonation
    ? [['authentication.k8s.io'], ['impersonate:user-info']]
    : [[''], ['impersonate']];
  const role = { kind: 'ClusterRole', name: impersonatorName(intent.name) };
  const rules = [
    { apiGroups, resources: ['users'], verbs },
    { apiGroups, resources: ['groups'], verbs, resourceNames: groups },
  ];
  return [
    { ...header(intent, role), rules },
    binding(intent, { name: role.name }, role, intent.bridge),
  ].map(object => ({ object, line: intent.lineOf('bridge') }));
}

function bindings(
  intent: Intent,
  selected: Map<string, string[]>,
): WantedObject[] {
  const rolesByPlace = new Map<string, Map<string, Placed>>();
  let count = 0;
  for (const grant of intent.grants) {
    const { group, role } = grant;
    for (const placed of placesOf(grant, selected)) {
      const place = `${placed.namespace ?? ''}/${group}`;
      const roles = rolesByPlace.get(place) ?? new Map<string, Placed>();
      const key = role.kind === 'Role' ? `Role/${role.name}` : role.name;
      rolesByPlace.set(place, roles.set(key, placed));
      if (++count > MAX_BINDINGS) {
        const message = 'this makes more than 5,000 bindings. Split the file.';
        throw intent.file.toError([{ line: grant.line, message }]);
      }
    }
  }
  return [...rolesByPlace.values()].flatMap(roles =>
    [...roles].map(([key, { grant, namespace, line }]) => {
      // A binding keeps its name when the group's one role there changes.
      const own = roles.size === 1 ? grant.group : `${grant.group}:${key}`;
      const name = bindingPrefix(intent.name) + own.replaceAll('/', '~');
      const group = { kind: 'Group', name: intent.groupPrefix + grant.group };
      const object = binding(intent, { name, namespace }, grant.role, [group]);
      return { object, line };
    }),
  );
}

function placesOf(grant: Grant, selected: Map<string, string[]>): Placed[] {
  const { namespaces, selector } = grant;
  if (selector) {
    const names = selected.get(selector.text) ?? [];
    return names.map(namespace => ({ grant, namespace, line: selector.line }));
  }
  return (
    namespaces?.map(({ name, line }) => ({ grant, namespace: name, line })) ?? [
      { grant, line: grant.line },
    ]
  );
}

function binding(
  intent: Intent,
  names: Omit<KindAndName, 'kind'>,
  role: KindAndName,
  subjects: KindAndName[],
): JsonMap {
  const kind = names.namespace ? 'RoleBinding' : 'ClusterRoleBinding';
  return {
    ...header(intent, { kind, ...names }),
    roleRef: { apiGroup: RBAC_API_GROUP, kind: role.kind, name: role.name },
    // As the server stores them, so that they compare equal.
    subjects: subjects.map(subject => ({
      ...(subject.kind === 'Group' && { apiGroup: RBAC_API_GROUP }),
      ...subject,
    })),
  };
}

function header(
  intent: Intent,
  { kind, name, namespace }: KindAndName,
): JsonMap {
  return {
    apiVersion: RBAC_VERSION,
    kind,
    metadata: {
      name,
      ...(namespace && { namespace }),
      labels: { [INTENT_LABEL]: intent.name },
    },
  };
}
