import { Json, JsonMap, listAt, mapAt, textAt, textsAt } from '../manifests';

export const RBAC_API_GROUP = 'rbac.authorization.k8s.io';
export const DEFAULT_GROUP_PREFIX = 'periscope:';

/** Kubernetes' own groups, the tiers' and the credential's. No name of a Backstage group may turn into one. */
export const RESERVED_GROUP = /^(system:|periscope-tier:|periscope-bridge$)/i;

/** An object, or a binding's subject. A namespaced one in a file may leave its namespace out. */
export interface KindAndName {
  kind: string;
  namespace?: string;
  name: string;
}

export interface RoleRule {
  verbs: string[];
  apiGroups: string[];
  resources: string[];
  resourceNames: string[];
  nonResourceURLs: string[];
}

export interface RoleObject extends KindAndName {
  rules: RoleRule[];
  /** If there are any, `rules` are copies from the ClusterRoles that they select. */
  selectors: JsonMap[];
  json: Json;
}

export interface BindingObject extends KindAndName {
  role: KindAndName;
  subjects: KindAndName[];
  json: Json;
}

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

/** As in `RoleBinding shop/deployers`. */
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
