import { RBAC_API_GROUP, RoleObject, RoleRule } from '../objects';
import { LintRule, Violation, violationsOf, someOf } from './Review';
import { selects } from './unusedRole';

const WILDCARD_FIELDS = [
  'verbs',
  'apiGroups',
  'resources',
  'nonResourceURLs',
] as const;

const CLUSTER_ADMINS_LABELS = {
  'kubernetes.io/bootstrapping': 'rbac-defaults',
};

/** An aggregated role's rules are reported where they are written. */
function ofEachRole(
  check: (role: RoleObject) => Violation | false | undefined,
): LintRule {
  return ({ roles }) =>
    violationsOf(roles, role => role.selectors.length === 0 && check(role));
}

function allowsEverything(rule: RoleRule): boolean {
  return [rule.verbs, rule.apiGroups, rule.resources].every(list =>
    list.includes('*'),
  );
}

/** A rule that allows everything is left to `wildcard`, which says so once. */
function rulesAllowing(
  role: RoleObject,
  verbs: string[],
  apiGroup: string,
  resources: string[],
): RoleRule[] {
  const hasAny = (given: string[], wanted: string[]): boolean =>
    given.some(item => item === '*' || wanted.includes(item));
  return role.rules.filter(
    rule =>
      !(allowsEverything(rule) && isUnnamed(rule)) &&
      hasAny(rule.verbs, verbs) &&
      hasAny(rule.apiGroups, [apiGroup]) &&
      hasAny(rule.resources, resources),
  );
}

function isUnnamed(rule: RoleRule): boolean {
  return rule.resourceNames.length === 0;
}

function isClusterRole(role: RoleObject): boolean {
  return role.kind === 'ClusterRole';
}

/** cluster-admin is skipped as a built-in role, so a role that aggregates its rules needs a check of its own. */
const gathersEverything: LintRule = ({ roles }) =>
  violationsOf(
    roles,
    ({ selectors }) =>
      selectors.some(selector => selects(selector, CLUSTER_ADMINS_LABELS)) && {
        severity: 'critical',
        reason:
          'Its aggregation rule selects cluster-admin, and so it allows every verb on every resource.',
        fix: 'Select a label of your own.',
      },
  );

const writtenWildcard = ofEachRole(role => {
  const fix = 'List the verbs, API groups and resources that are needed.';
  if (role.rules.some(rule => allowsEverything(rule) && isUnnamed(rule))) {
    return {
      severity: isClusterRole(role) ? 'critical' : 'high',
      reason:
        'It allows every verb on every resource, as cluster-admin does. That includes Secrets, escalate, bind and impersonate.',
      fix,
    };
  }
  const fields = WILDCARD_FIELDS.filter(field =>
    role.rules.some(rule => rule[field].includes('*')),
  );
  return (
    fields.length > 0 && {
      severity: 'medium',
      reason: `It has * in ${fields.join(' and ')}, which also covers whatever is added to the cluster later.`,
      fix,
    }
  );
});

export const wildcard: LintRule = review => [
  ...gathersEverything(review),
  ...writtenWildcard(review),
];

export const escalate = ofEachRole(
  role =>
    rulesAllowing(role, ['escalate'], RBAC_API_GROUP, ['roles', 'clusterroles'])
      .length > 0 && {
      severity: isClusterRole(role) ? 'critical' : 'high',
      reason:
        'With escalate, whoever may edit a role can put permissions into it that they do not have.',
      fix: 'Remove escalate, and give the holder the permissions that it has to hand on.',
    },
);

export const bind = ofEachRole(role => {
  const rules = rulesAllowing(role, ['bind'], RBAC_API_GROUP, [
    'roles',
    'clusterroles',
  ]);
  const names = rules.flatMap(rule => rule.resourceNames);
  if (rules.some(isUnnamed) || names.includes('cluster-admin')) {
    return {
      severity: isClusterRole(role) ? 'critical' : 'high',
      reason:
        'With bind, whoever may create a binding can give themselves a role beyond their own, up to cluster-admin.',
      fix: 'Remove bind, or limit it with resourceNames to harmless roles.',
    };
  }
  return (
    rules.length > 0 && {
      severity: 'medium',
      reason: `With bind, whoever may create a binding can give themselves ${someOf(names)}.`,
      fix: 'Remove bind, unless the holder may be trusted with those roles.',
    }
  );
});

export const impersonate = ofEachRole(role => {
  // A Role cannot grant anything on users and groups, which are in no namespace.
  const kinds = isClusterRole(role)
    ? ['groups', 'users', 'serviceaccounts']
    : ['serviceaccounts'];
  const rulesFor = (...some: string[]): RoleRule[] =>
    rulesAllowing(role, ['impersonate'], '', some);
  const open = kinds.filter(kind => rulesFor(kind).some(isUnnamed));
  const names = rulesFor(...kinds).flatMap(rule => rule.resourceNames);
  const isMaster = open.includes('groups') || names.includes('system:masters');
  if (open.length > 0) {
    return {
      severity: isMaster ? 'critical' : 'high',
      reason: `It can impersonate all ${open.join(' and ')}, and so has the permissions of each${isMaster ? ', system:masters included' : ''}.`,
      fix: 'Limit it with resourceNames, or use constrained impersonation (Kubernetes 1.36 and later).',
    };
  }
  return (
    names.length > 0 && {
      severity: isMaster ? 'critical' : 'low',
      reason: `It can impersonate ${someOf(names)}, and so has their permissions.`,
      fix: 'Keep only the names whose permissions the holder may be trusted with.',
    }
  );
});

export const nodesProxy = ofEachRole(
  role =>
    isClusterRole(role) &&
    rulesAllowing(role, ['get', 'create', 'update', 'patch', 'delete'], '', [
      'nodes/proxy',
      '*/proxy',
    ]).length > 0 && {
      severity: 'critical',
      reason:
        "nodes/proxy opens the kubelet's own API, past admission control. Even get is enough to run commands in every pod of a node.",
      fix: 'Remove it. For monitoring, grant nodes/metrics or nodes/stats.',
    },
);

export const listSecrets = ofEachRole(
  role =>
    rulesAllowing(role, ['list', 'watch'], '', ['secrets']).some(isUnnamed) && {
      severity: isClusterRole(role) ? 'high' : 'medium',
      reason:
        'list and watch on Secrets give the values of all of them, not only their names.',
      fix: 'Name the Secrets that are needed in resourceNames.',
    },
);

export const patchNamespaces = ofEachRole(
  role =>
    rulesAllowing(role, ['patch', 'update'], '', ['namespaces']).length > 0 && {
      severity: isClusterRole(role) ? 'high' : 'medium',
      reason:
        "Whoever can change a namespace's labels can turn off its Pod Security level, and get past policies that select by label.",
      fix: 'Remove patch and update on namespaces.',
    },
);
