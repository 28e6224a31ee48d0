import { Json, JsonMap, listAt, mapAt, textAt, textsAt } from '../manifests';

/**
 * The API group of Kubernetes' roles and bindings.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export const RBAC_API_GROUP = 'rbac.authorization.k8s.io';
/** The default of `periscope.authorization.groupPrefix`, which precedes each Backstage group name sent to a cluster. */
export const DEFAULT_GROUP_PREFIX = 'periscope:';

/**
 * Matches the groups that are reserved for Kubernetes, the tiers and Periscope's credential. A Backstage group must
 * never be sent under such a name.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export const RESERVED_GROUP = /^(system:|periscope-tier:|periscope-bridge$)/i;

/** Identifies a Kubernetes object or a binding's subject, in the responses of the RBAC routes. */
export interface KindAndName {
  kind: string;
  /** The namespace. Absent for a cluster-scoped object, and for an object in a file that does not name one. */
  namespace?: string;
  name: string;
}

/** One rule of a Role or a ClusterRole. A list that the rule omits is empty. */
export interface RoleRule {
  verbs: string[];
  apiGroups: string[];
  resources: string[];
  resourceNames: string[];
  nonResourceURLs: string[];
}

export interface RoleObject extends KindAndName {
  rules: RoleRule[];
  /** The role's aggregation selectors. If there are any, `rules` are copied from the ClusterRoles that they select. */
  selectors: JsonMap[];
  json: Json;
}

export interface BindingObject extends KindAndName {
  role: KindAndName;
  subjects: KindAndName[];
  json: Json;
}

/**
 * Returns the kind, namespace and name of a Kubernetes object.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function kindAndName(json: Json): KindAndName {
  const kind = textAt(json, 'kind') ?? '';
  const namespace = textAt(json, 'metadata', 'namespace');
  return {
    kind,
    // Charts often give a cluster-scoped object a namespace, which the server drops.
    ...(namespace && !kind.startsWith('ClusterRole') && { namespace }),
    name: textAt(json, 'metadata', 'name') ?? '',
  };
}

/**
 * Formats an object's kind, namespace and name for display, such as `RoleBinding shop/deployers`.
 *
 * @deprecated Internal to Periscope. It stays available, but is not meant for other code.
 */
export function objectTitle({ kind, namespace, name }: KindAndName): string {
  return `${kind} ${namespace ? `${namespace}/` : ''}${name}`;
}

export function rolesAmong(objects: Json[]): RoleObject[] {
  return ofKinds(objects, 'Role', 'ClusterRole').map(json => ({
    ...kindAndName(json),
    rules: listAt(json, 'rules').map(rule => ({
      verbs: textsAt(rule, 'verbs'),
      apiGroups: textsAt(rule, 'apiGroups'),
      resources: textsAt(rule, 'resources'),
      resourceNames: textsAt(rule, 'resourceNames'),
      nonResourceURLs: textsAt(rule, 'nonResourceURLs'),
    })),
    selectors: listAt(json, 'aggregationRule', 'clusterRoleSelectors').map(
      selector => mapAt(selector),
    ),
    json,
  }));
}

export function bindingsAmong(objects: Json[]): BindingObject[] {
  return ofKinds(objects, 'RoleBinding', 'ClusterRoleBinding').map(json => {
    const binding = kindAndName(json);
    const named = (reference: Json): KindAndName => {
      const kind = textAt(reference, 'kind') ?? '';
      const namespace =
        ['Role', 'ServiceAccount'].includes(kind) &&
        (textAt(reference, 'namespace') || binding.namespace);
      const name = textAt(reference, 'name') ?? '';
      return { kind, ...(namespace && { namespace }), name };
    };
    return {
      ...binding,
      role: named(mapAt(json, 'roleRef')),
      subjects: listAt(json, 'subjects').map(named),
      json,
    };
  });
}

/** Other projects have a kind called Role too. */
function ofKinds(objects: Json[], ...kinds: string[]): Json[] {
  return objects.filter(
    json =>
      kinds.includes(textAt(json, 'kind') ?? '') &&
      textAt(json, 'apiVersion')?.startsWith(`${RBAC_API_GROUP}/`),
  );
}
