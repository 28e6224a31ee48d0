import { lintRbac, RBAC_LINT_RULES } from './lintRbac';
import { catalogRefsInBindings } from './portalRules';
import { readForReview } from './readForReview';

const RBAC = 'rbac.authorization.k8s.io';
const BOOTSTRAP = { 'kubernetes.io/bootstrapping': 'rbac-defaults' };

const rule = (verbs, resources, apiGroup = '', resourceNames?) => ({
  verbs: verbs.split(' '),
  resources: resources.split(' '),
  apiGroups: [apiGroup],
  resourceNames,
});
const clusterRole = (rules, metadata = {}) => ({
  apiVersion: `${RBAC}/v1`,
  kind: 'ClusterRole',
  metadata: { name: 'it', ...metadata },
  rules,
});
const role = rules => ({
  ...clusterRole(rules, { namespace: 'shop' }),
  kind: 'Role',
});
const group = name => ({ kind: 'Group', name });
const account = (name, namespace?) => ({
  kind: 'ServiceAccount',
  name,
  namespace,
});
const binding = (subject, to = 'ClusterRole/view', metadata = {}) => ({
  apiVersion: `${RBAC}/v1`,
  kind: 'RoleBinding',
  metadata: { name: 'binding', namespace: 'shop', ...metadata },
  roleRef: { kind: to.split('/')[0], name: to.split('/')[1] },
  subjects: [subject].flat(),
});
const serviceAccount = (name, more = {}) => ({
  apiVersion: 'v1',
  kind: 'ServiceAccount',
  metadata: { name, namespace: 'shop' },
  ...more,
});
const deployment = spec => ({
  apiVersion: 'apps/v1',
  kind: 'Deployment',
  metadata: { name: 'web', namespace: 'shop' },
  spec: { template: { spec: { containers: [], ...spec } } },
});
const portal = (mode, more = {}) => ({
  portal: { mode, groupPrefix: 'periscope:', includeGroups: false, ...more },
});

const TEAM = group('team');
const WHOLE = { isWholeCluster: true };
const WEB = { serviceAccountName: 'web' };
const CATALOG = portal('raw', {
  catalog: {
    groups: ['group:default/shop', 'group:partners/support'],
    users: ['user:default/writer'],
  },
});

const lint = (objects, more = {}) =>
  lintRbac({ objects: [objects].flat(), isWholeCluster: false, ...more });
const found = (...args) =>
  lint(...args).map(finding => `${finding.severity} ${finding.rule}`);

/** What is found, in what, and with which settings. */
// prettier-ignore
const FIRES = [
  ['critical wildcard', clusterRole([rule('*', '*', '*')])],
  ['critical wildcard', { ...clusterRole([]), aggregationRule: { clusterRoleSelectors: [{}] } }],
  ['medium wildcard', role([rule('*', 'configmaps')])],
  ['high cluster-admin', binding(TEAM, 'ClusterRole/cluster-admin')],
  ['critical cluster-admin', { ...binding(TEAM, 'ClusterRole/cluster-admin'), kind: 'ClusterRoleBinding' }],
  ['high system-masters', binding(group('system:masters'))],
  ['critical escalate', clusterRole([rule('escalate', 'clusterroles', RBAC)])],
  ['critical bind', clusterRole([rule('bind', 'clusterroles', RBAC)])],
  ['medium bind', clusterRole([rule('bind', 'clusterroles', RBAC, ['view'])])],
  ['critical impersonate', clusterRole([rule('impersonate', 'groups', '', [])])],
  ['critical impersonate', clusterRole([rule('impersonate', 'groups', '', ['system:masters'])])],
  ['high impersonate', role([rule('impersonate', 'serviceaccounts')])],
  ['low impersonate', clusterRole([rule('impersonate', 'groups', '', ['team'])])],
  ['critical nodes-proxy', clusterRole([rule('get', 'nodes/proxy')])],
  ['critical nodes-proxy', clusterRole([rule('get', '*/proxy')])],
  ['high list-secrets', clusterRole([rule('watch', 'secrets')])],
  ['medium list-secrets', role([rule('list', 'pods secrets')])],
  ['medium patch-namespaces', role([rule('patch', 'namespaces')])],
  ['medium missing-role', binding(TEAM, 'Role/gone'), WHOLE],
  ['medium missing-service-account', [serviceAccount('web'), binding(account('web', 'other'))], WHOLE],
  ['medium missing-service-account', binding({ kind: 'User', name: 'system:serviceaccount:shop:web' }), WHOLE],
  ['low unused-role', role([]), WHOLE],
  ['medium wrong-api-group', role([rule('get', 'deployments')])],
  ['medium wrong-api-group', role([rule('get', 'pods/log', 'core')])],
  ['medium wrong-api-group', role([rule('get', 'widgets', 'apps')]), { served: { widgets: ['example.com'] } }],
  ['medium removed-api', { ...role([]), apiVersion: `${RBAC}/v1beta1` }],
  ['low removed-api', role([rule('use', 'podsecuritypolicies', 'policy')])],
  ['medium default-service-account', binding(account('default'))],
  ['medium default-service-account', binding(group('system:serviceaccounts:shop'))],
  ['low needless-token', deployment({})],
  ['low needless-token', [deployment(WEB), serviceAccount('web')]],
  ['medium not-in-catalog', binding(group('periscope:gone')), CATALOG],
  ['medium not-in-catalog', binding(group('periscope:Shop')), CATALOG],
  ['medium not-in-catalog', binding({ kind: 'User', name: 'user:default/gone' }), CATALOG],
  ['medium wrong-prefix', binding(group('periscope:shop')), portal('tier')],
  ['medium wrong-prefix', binding(group('periscope:shop')), portal('shared')],
  ['medium wrong-prefix', binding(group('periscope:shop')), portal('raw', { groupPrefix: 'portal:' })],
  ['medium wrong-prefix', binding(group('periscope-tier:read')), portal('raw')],
  ['medium wrong-prefix', binding(group('periscope-tier:shop'))],
];

// prettier-ignore
const QUIET = [
  ['a Role, which cannot grant these', role([rule('get', 'nodes/proxy'), rule('impersonate', 'users')])],
  ['named Secrets', role([rule('get list watch', 'secrets', '', ['key'])])],
  ['a Role that is called cluster-admin', binding(TEAM, 'Role/cluster-admin')],
  ["another project's Role", { ...role([rule('*', '*', '*')]), apiVersion: 'iam.example.com/v1' }],
  ["an aggregated role's copied rules", { ...clusterRole([rule('list', 'secrets')]), aggregationRule: { clusterRoleSelectors: [{ matchLabels: { team: 'shop' } }] } }],
  ['what other files may have', [binding(account('api'), 'Role/gone'), role([]), deployment(WEB)]],
  ['kinds that were not read', [binding(account('api'), 'Role/gone'), role([]), deployment({})], { ...WHOLE, unread: ['Role', 'RoleBinding', 'ServiceAccount'] }],
  ['a role without its namespace', [{ ...role([]), metadata: { name: 'it' } }, binding(TEAM, 'Role/it')], WHOLE],
  ['a role that view aggregates', clusterRole([], { labels: { [`${RBAC}/aggregate-to-view`]: 'true' } }), WHOLE],
  ['a role that an expression aggregates', [
    clusterRole([], { name: 'part', labels: { team: 'a' } }),
    { ...clusterRole([]), aggregationRule: { clusterRoleSelectors: [{ matchExpressions: [{ key: 'team', operator: 'In', values: ['a'] }, { key: 'old', operator: 'DoesNotExist' }] }] } },
    binding(TEAM, 'ClusterRole/it'),
  ], WHOLE],
  ['a custom resource with a built-in name', role([rule('get', 'services', 'serving.knative.dev')])],
  ['one correct group of two', role([{ ...rule('get', 'deployments'), apiGroups: ['extensions', 'apps'] }])],
  ['a token that is bound', [deployment(WEB), serviceAccount('web'), binding(account('web'))]],
  ['a token that is not mounted', [deployment(WEB), serviceAccount('web', { automountServiceAccountToken: false })]],
  ['who the catalog has', binding([group('periscope:shop'), group('periscope:partners/support'), ...['default/writer', 'periscope/diagnosis'].map(name => ({ kind: 'User', name: `user:${name}` }))]), CATALOG],
  ['both prefixes with includeGroups', binding([group('periscope:shop'), group('periscope-tier:read')]), portal('tier', { includeGroups: true })],
  ['malformed objects', [null, 'text', { ...role('no'), metadata: 1 }, { ...binding(7), roleRef: [] }]],
];

describe('lintRbac', () => {
  it.each(FIRES.map(([words, objects, more]) => [words, objects, more]))(
    'finds %s (%#)',
    (words, objects, more) => {
      expect(found(objects, more)).toEqual([words]);
    },
  );

  it('has an example of each rule', () => {
    expect(new Set(FIRES.map(([words]) => words.split(' ')[1]))).toEqual(
      new Set(RBAC_LINT_RULES),
    );
  });

  it.each(QUIET.map(([words, objects, more]) => [words, objects, more]))(
    'is quiet about %s',
    (_, objects, more) => {
      expect(found(objects, more)).toEqual([]);
    },
  );

  it('says what a wildcard covers, the worst first', () => {
    expect(found(clusterRole([rule('get list', '*')]))).toEqual([
      'critical nodes-proxy',
      'high list-secrets',
      'medium wildcard',
    ]);
  });

  it("leaves out Kubernetes' own objects, but not a copy of one or a subject added to one", () => {
    const own = { name: 'cluster-admin', labels: BOOTSTRAP };
    const everything = [rule('*', '*', '*')];
    const masters = group('system:masters');
    const to = 'ClusterRole/cluster-admin';
    const fresh = [clusterRole(everything, own), binding(masters, to, own)];
    expect(found(fresh)).toEqual([]);
    expect(found(fresh, { includeBootstrap: true })).toHaveLength(3);
    expect(found(clusterRole(everything, { labels: BOOTSTRAP }))).toEqual([
      'critical wildcard',
    ]);
    expect(lint(binding([masters, TEAM], to, own))).toMatchObject([
      { reason: expect.stringMatching(/^It lets Group team do anything/) },
    ]);
  });

  it('gives the refs that the bindings name, once each', () => {
    const subjects = [
      ...['periscope:Shop', 'periscope:shop', 'periscope:a/b'].map(group),
      ...['periscope:a:b', 'periscope-tier:read', 'team'].map(group),
      { kind: 'User', name: 'user:default/writer' },
    ];
    expect(catalogRefsInBindings([binding(subjects)], 'periscope:')).toEqual({
      groups: ['group:default/shop', 'group:a/b'],
      users: ['user:default/writer'],
    });
  });
});

describe('readForReview', () => {
  it('follows pages up to a bound, and goes on without a forbidden kind or a broken group', async () => {
    const get = async (path, query) => {
      const page = Number(query.get('continue'));
      const items = [{ metadata: { name: `page-${page}` } }];
      const apiGroup = name => ({
        name,
        versions: [{ groupVersion: `${name}/v1` }],
      });
      if (path === '/apis/broken.io/v1') {
        throw new Error('503');
      }
      return {
        [`/apis/${RBAC}/v1/roles`]: {
          items,
          metadata: { continue: page ? '' : '1' },
        },
        [`/apis/${RBAC}/v1/rolebindings`]: { items: [] },
        [`/apis/${RBAC}/v1/clusterroles`]: { items: [] },
        [`/apis/${RBAC}/v1/clusterrolebindings`]: { items: [] },
        '/api/v1/pods': { items: [], metadata: { continue: 'for ever' } },
        '/apis': { groups: ['broken.io', 'example.com'].map(apiGroup) },
        '/apis/example.com/v1': { resources: [{ name: 'widgets' }] },
      }[path];
    };
    expect(await readForReview(get)).toEqual({
      objects: ['page-0', 'page-1'].map(name => ({
        apiVersion: `${RBAC}/v1`,
        kind: 'Role',
        metadata: { name },
      })),
      isWholeCluster: true,
      unread: ['ServiceAccount', 'Pod'],
      served: { widgets: ['example.com'] },
      undiscovered: ['broken.io/v1', 'v1'],
    });
  });

  it('says so if the list of groups cannot be read', async () => {
    const get = async path =>
      path === '/api/v1' ? { resources: [{ name: 'pods' }] } : undefined;
    expect(await readForReview(get)).toMatchObject({
      served: { pods: [''] },
      undiscovered: ['*'],
    });
  });
});

it('rates every verb on one name by what that name allows', () => {
  expect(
    found(clusterRole([rule('*', '*', '*', ['cluster-admin'])])),
  ).toContain('critical bind');
});
