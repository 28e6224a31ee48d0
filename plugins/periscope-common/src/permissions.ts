import {
  BasicPermission,
  createPermission,
} from '@backstage/plugin-permission-common';

/**
 * The names of Periscope's Backstage permissions, without the `periscope.` prefix. A permission policy can deny each
 * one. Allowing one grants nothing that the cluster does not allow.
 */
export const PERMISSION_NAMES = [
  'read',
  'logs',
  'write',
  'exec',
  'reveal',
  'audit',
] as const;

/** The name of one of Periscope's Backstage permissions, without the `periscope.` prefix. */
export type PeriscopePermission = (typeof PERMISSION_NAMES)[number];

function permission(
  name: PeriscopePermission,
  action: 'read' | 'update' | 'create',
): BasicPermission {
  return createPermission({
    name: `periscope.${name}`,
    attributes: { action },
  });
}

/** Periscope's Backstage permissions by name, for use in a permission policy. */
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
