import { RBAC_API_GROUP } from '@periscope/plugin-periscope-common';
import { waitFor } from '@periscope/sandbox';
import pLimit from 'p-limit';
import { AGGREGATED_ROLE, GENERATED, NAMESPACES } from './generatedRbac';
import { SandboxPortal } from './useSandboxPortal';

const apiVersion = `${RBAC_API_GROUP}/v1`;
export const role = (namespace, name, ...rules) => ({
  apiVersion,
  kind: 'Role',
  metadata: { namespace, name },
  rules,
});
export const binding = (
  namespace,
  name,
  roleRef: string,
  ...subjects: string[]
) => {
  const named = (text: string) => ({
    apiGroup: RBAC_API_GROUP,
    kind: text.split(' ')[0],
    name: text.split(' ')[1],
  });
  return {
    apiVersion,
    kind: 'RoleBinding',
    metadata: { namespace, name },
    roleRef: named(roleRef),
    subjects: subjects.map(named),
  };
};

/** Puts roles and bindings on the sandbox, and asks its API server what they allow. */
export function rbacJudge(env: SandboxPortal) {
  const kubectl = (line: string) => env.cluster.admin.kubectl(line.split(' '));
  const limit = pLimit(8);

  /** The API server's own word. */
  const isAllowed = ({ username, groups }, question) =>
    limit(async () => {
      const { apiGroup, ...attributes } = question;
      const asked = question.path
        ? { nonResourceAttributes: question }
        : { resourceAttributes: { ...attributes, group: apiGroup } };
      const reply = await env.portal.proxy(
        'admin',
        '/apis/authorization.k8s.io/v1/subjectaccessreviews',
        { body: { spec: { user: username, groups, ...asked } } },
      );
      return reply.json.status.allowed as boolean;
    });

  /** The server says which user name and groups a subject has. */
  const principalOf = async (kind: string, name: string) => {
    const as = {
      User: `--as=${name}`,
      Group: `--as=member --as-group=${name}`,
      ServiceAccount: `--as=system:serviceaccount:${name.replace('/', ':')}`,
    }[kind];
    const { status } = JSON.parse(
      await kubectl(`auth whoami --output=json ${as}`),
    );
    return { kind, name, ...status.userInfo };
  };
  const isAmong = ({ kind, namespace, name }, { username, groups }) =>
    ({
      User: name === username,
      Group: groups.includes(name),
      ServiceAccount: `system:serviceaccount:${namespace}:${name}` === username,
    })[kind];

  /** Waits for the aggregation, and then for a last change of each kind to reach the authorizer. */
  const install = async (objects: object[], round: number) => {
    const kinds = [
      'roles',
      'rolebindings',
      'clusterroles',
      'clusterrolebindings',
    ];
    for (const kind of kinds) {
      const places = kind.startsWith('cluster')
        ? ['']
        : NAMESPACES.map(name => `/namespaces/${name}`);
      for (const place of places) {
        await env.portal.proxy(
          'admin',
          `/apis/${apiVersion}${place}/${kind}?labelSelector=${GENERATED}`,
          { method: 'DELETE' },
        );
      }
    }
    const create = (items: object[]) =>
      env.cluster.admin.kubectl(
        ['create', '--validate=false', '--filename=-'],
        JSON.stringify({ apiVersion: 'v1', kind: 'List', items }),
      );
    await create(round === 0 ? [...objects, AGGREGATED_ROLE] : objects);
    await waitFor('the aggregation', async () => {
      const { items } = JSON.parse(
        await kubectl('get clusterroles sum r0 r1 --output=json'),
      );
      const [sum, ...parts] = items.map(({ rules }) =>
        (rules ?? []).map(rule => JSON.stringify(rule)),
      );
      return (
        [...new Set(sum)].sort().join() ===
        [...new Set(parts.flat())].sort().join()
      );
    });

    const name = `last-${round}`;
    const last = (namespace: string | undefined, verb: string) => {
      const prefix = namespace ? '' : 'Cluster';
      return [
        {
          ...role(namespace, name, {
            apiGroups: [''],
            resources: ['pods'],
            verbs: [verb],
          }),
          kind: `${prefix}Role`,
        },
        {
          ...binding(namespace, name, `${prefix}Role ${name}`, `User ${name}`),
          kind: `${prefix}RoleBinding`,
        },
      ];
    };
    await create([...last('north', 'get'), ...last(undefined, 'list')]);
    for (const verb of ['get', 'list']) {
      await waitFor('the authorizer', () =>
        isAllowed(
          { username: name, groups: [] },
          { verb, resource: 'pods', namespace: 'north' },
        ),
      );
    }
  };

  return { isAllowed, principalOf, isAmong, install };
}
