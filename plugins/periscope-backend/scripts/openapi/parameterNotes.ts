/** What a parameter of this name means on every route, unless the route has a note of its own. */
export const PARAMETER_NOTES: Record<string, string> = {
  apiGroup:
    'Left out for the core group, and for the kinds that Workloads always shows',
  cluster: "A cluster's name in Periscope",
  cursor: 'The `nextCursor` of the page before',
  driver: 'Where Helm keeps the release. Both are tried without it',
  entityRef:
    'The service that the call is about, such as `component:default/checkout`. Only a hint for its record',
  limit: 'Items in a page',
  namespace: 'A Kubernetes namespace',
  reason: 'Why, for the audit record. A cluster may require it',
  reveal: 'Gives secret values unmasked, which is recorded',
  revision: 'The latest without it',
  storageNamespace: "Where the release's records are",
};

export const ENTITY_NOTES = {
  kind: "The catalog entity's kind, such as `component`",
  namespace: "The catalog entity's namespace, such as `default`",
  name: "The catalog entity's name",
};
