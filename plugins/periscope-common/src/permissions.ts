import {
  BasicPermission,
  createPermission,
} from '@backstage/plugin-permission-common';

/** What a Backstage permission policy can take away. Allowing one grants nothing that the cluster does not. */
export const PERMISSION_NAMES = [
  'read',
  'logs',
  'write',
  'exec',
  'reveal',
  'audit',
] as const;

export type PeriscopePermission = (typeof PERMISSION_NAMES)[number];

function permission(
  power: PeriscopePermission,
  action: 'read' | 'update' | 'create',
): BasicPermission {
  return createPermission({
    name: `periscope.${power}`,
    attributes: { action },
  });
}

export const periscopePermissions: Record<
  PeriscopePermission,
  BasicPermission
> = {
  read: permission('read', 'read'),
  logs: permission('logs', 'read'),
  write: permission('write', 'update'),
  exec: permission('exec', 'create'),
  reveal: permission('reveal', 'read'),
  audit: permission('audit', 'read'),
};
