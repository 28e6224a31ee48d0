import { RBAC_API_GROUP } from '@periscope/plugin-periscope-common';
import fc from 'fast-check';

export const NAMESPACES = ['north', 'south'];
export const USERS = ['ann', 'Ann', 'bob', 'cy', 'di', 'ed'];
export const GROUPS = ['red', 'green', 'blue', 'ann'];
export const ACCOUNTS = ['ann', 'robot', 'runner'];
export const GENERATED = 'generated=true';

const VERBS = ['get', 'list', 'patch', 'delete'];
const NAMES = ['one', 'two'];
const PATHS = ['/stats', '/stats/', '/stats/cpu', '/statsd', '/other'];
const RESOURCES = [
  ['', 'pods'],
  ['', 'pods', 'log'],
  ['', 'pods', 'status'],
  ['', 'secrets'],
  ['', 'replicationcontrollers', 'scale'],
  ['apps', 'deployments'],
  ['apps', 'deployments', 'scale'],
  ['apps', 'deployments', 'status'],
  ['batch', 'jobs'],
  // Not served.
  ['batch', 'pods'],
];

const oneOf = <T>(values: T[]) => fc.constantFrom(...values);
const someOf = <T>(values: T[], maxLength: number) =>
  fc.array(oneOf(values), { minLength: 1, maxLength });
const sometimes = <T>(value: fc.Arbitrary<T>) =>
  fc.oneof(
    { weight: 2, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: value },
  );

const verbs = someOf([...VERBS, '*', 'GET'], 3);
const resourceRule = fc.record({
  verbs,
  apiGroups: someOf(['', '', 'apps', 'batch', '*'], 2),
  resources: someOf(
    [
      ...RESOURCES.map(([, ...name]) => name.join('/')),
      ...['*', '*/scale', '*/status', 'pods/*', '*/*', 'pod*', 'Secrets'],
    ],
    4,
  ),
  resourceNames: sometimes(someOf([...NAMES, '*', ''], 2)),
});
const pathRule = fc.record({
  verbs,
  nonResourceURLs: someOf(
    [...PATHS, '*', '/stats*', '/stats/*', '/stats/**'],
    2,
  ),
});

const inNamespaces = <T>(make: (namespace: string) => T[]) =>
  NAMESPACES.flatMap(make);
const subject = fc.oneof(
  ...(
    [
      [10, USERS.map(name => ({ kind: 'User', name }))],
      [8, GROUPS.map(name => ({ kind: 'Group', name }))],
      [
        10,
        [...NAMESPACES, undefined].flatMap(namespace =>
          ACCOUNTS.map(name => ({ kind: 'ServiceAccount', namespace, name })),
        ),
      ],
      [
        3,
        inNamespaces(namespace => [
          { kind: 'User', name: `system:serviceaccount:${namespace}:robot` },
          { kind: 'Group', name: `system:serviceaccounts:${namespace}` },
        ]),
      ],
      [
        1,
        ['system:serviceaccounts', 'system:authenticated'].map(name => ({
          kind: 'Group',
          name,
        })),
      ],
    ] as Array<[number, Array<{ kind: string; namespace?: string }>]>
  ).map(([weight, subjects]) => ({ weight, arbitrary: oneOf(subjects) })),
);

const exactly = <T>(length: number, item: fc.Arbitrary<T>) =>
  fc.array(item, { minLength: length, maxLength: length });
const rules = <T>(rule: fc.Arbitrary<T>) =>
  fc.array(rule, { minLength: 1, maxLength: 3 });
const ROLE_NAMES = ['r0', 'r1', 'r2', 'r3', 'r4', 'r5', 'gone'];
const binding = fc.record({
  namespace: oneOf([...NAMESPACES, undefined]),
  roleKind: oneOf(['Role', 'ClusterRole']),
  role: oneOf([...ROLE_NAMES, 'sum', 'sum', 'view']),
  subjects: fc.array(subject, { minLength: 1, maxLength: 3 }),
});

function object(kind: string, metadata: object, rest: object, labels = {}) {
  return {
    apiVersion: `${RBAC_API_GROUP}/v1`,
    kind,
    metadata: { ...metadata, labels: { generated: 'true', ...labels } },
    ...rest,
  };
}

/** Of `r0` and `r1`. It stays from round to round: the controller can bring back one that is deleted while it works on it. */
export const AGGREGATED_ROLE = {
  apiVersion: `${RBAC_API_GROUP}/v1`,
  kind: 'ClusterRole',
  metadata: { name: 'sum' },
  aggregationRule: {
    clusterRoleSelectors: [{ matchLabels: { summed: 'true' } }],
  },
};

/** Roles and ClusterRoles share their names, and nothing is called `gone`. */
export const rbacObjects = fc
  .record({
    clusterRoles: exactly(
      6,
      rules(fc.oneof(resourceRule, resourceRule, pathRule)),
    ),
    roles: exactly(10, rules(resourceRule)),
    bindings: exactly(30, binding),
  })
  .map(({ clusterRoles, roles, bindings }) => [
    ...clusterRoles.map((held, i) =>
      object(
        'ClusterRole',
        { name: `r${i}` },
        { rules: held },
        { summed: `${i < 2}` },
      ),
    ),
    ...roles.map((held, i) =>
      object(
        'Role',
        { namespace: NAMESPACES[i % 2], name: `r${i >> 1}` },
        { rules: held },
      ),
    ),
    ...bindings.map(({ namespace, roleKind, role, subjects }, i) =>
      object(
        namespace ? 'RoleBinding' : 'ClusterRoleBinding',
        { namespace, name: `b${i}` },
        {
          roleRef: {
            apiGroup: RBAC_API_GROUP,
            kind:
              namespace && ROLE_NAMES.includes(role) ? roleKind : 'ClusterRole',
            name: role,
          },
          // Only in a RoleBinding may a ServiceAccount leave out its namespace.
          subjects: subjects.map(named =>
            named.kind === 'ServiceAccount' && !namespace
              ? { ...named, namespace: named.namespace ?? NAMESPACES[0] }
              : named,
          ),
        },
      ),
    ),
  ]);

export const accessQuestion = fc.oneof(
  {
    weight: 1,
    arbitrary: fc.record({ verb: oneOf(VERBS), path: oneOf(PATHS) }),
  },
  {
    weight: 6,
    arbitrary: fc
      .record({
        verb: oneOf(VERBS),
        target: oneOf(RESOURCES),
        namespace: oneOf([...NAMESPACES, ...NAMESPACES, undefined]),
        name: oneOf([...NAMES, undefined, undefined]),
      })
      .map(({ target: [apiGroup, resource, subresource], ...rest }) => ({
        ...rest,
        apiGroup,
        resource,
        subresource,
      })),
  },
);
