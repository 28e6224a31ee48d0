import { Entity } from '@backstage/catalog-model';

export const CLUSTER_LOCATION = 'url:https://git.example.com/infra/clusters/';

function entity(
  kind: string,
  metadata: Entity['metadata'],
  rest: Partial<Entity> = {},
): Entity {
  return {
    apiVersion: 'backstage.io/v1alpha1',
    kind,
    metadata: { namespace: 'default', ...metadata },
    ...rest,
  };
}

function related(type: string, groups: string[]): Partial<Entity> {
  return {
    relations: groups.map(name => ({
      type,
      targetRef: `group:default/${name}`,
    })),
  };
}

export function user(name: string, ...groups: string[]): Entity {
  return entity('User', { name }, related('memberOf', groups));
}

export function group(name: string, ...parents: string[]): Entity {
  return entity('Group', { name }, related('childOf', parents));
}

export function service(
  name: string,
  annotations: Record<string, string>,
): Entity {
  return entity('Component', { name, annotations });
}

export function clusterEntity(
  name: string,
  { server, ca }: { server: string; ca?: string },
  more: Record<string, string> = {},
): Entity {
  const annotations = {
    'backstage.io/managed-by-location': `${CLUSTER_LOCATION}${name}.yaml`,
    'kubernetes.io/api-server': server,
    ...(ca && { 'kubernetes.io/api-server-certificate-authority': btoa(ca) }),
    ...more,
  };
  const spec = { type: 'kubernetes-cluster' };
  return entity('Resource', { name, annotations }, { spec });
}

export const GROUP_TIERS = {
  viewers: 'read',
  support: 'triage',
  engineering: 'write',
  leads: 'maintain',
  sre: 'admin',
};

export const USERS = [
  user('reader', 'viewers'),
  user('triager', 'support'),
  user('writer', 'shop-team'),
  user('maintainer', 'leads'),
  user('admin', 'sre'),
  user('auditor', 'security'),
  user('outsider', 'sales'),
  group('shop-team', 'engineering'),
];

export const CHECKOUT = service('checkout', {
  'backstage.io/kubernetes-id': 'checkout',
  'backstage.io/kubernetes-namespace': 'shop',
});
