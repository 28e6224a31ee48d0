import {
  BasicPermission,
  createPermission,
} from '@backstage/plugin-permission-common';

/** What a Backstage permission policy can take away. Allowing one grants nothing that the cluster does not. */
export const POWERS = [
  'read',
  'logs',
  'write',
  'exec',
  'reveal',
  'audit',
] as const;

export type Power = (typeof POWERS)[number];

function permission(
  power: Power,
  action: 'read' | 'update' | 'create',
): BasicPermission {
  return createPermission({
    name: `periscope.${power}`,
    attributes: { action },
  });
}

export const periscopePermissions: Record<Power, BasicPermission> = {
  read: permission('read', 'read'),
  logs: permission('logs', 'read'),
  write: permission('write', 'update'),
  exec: permission('exec', 'create'),
  reveal: permission('reveal', 'read'),
  audit: permission('audit', 'read'),
};
