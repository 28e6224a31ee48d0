export * from './dependedOnClusters';
export * from './deprecated';
export * from './describeUndiscovered';
export * from './labelSelector';
export * from './manifests';
export * from './permissions';
export * from './rbac/lint';
export {
  DEFAULT_GROUP_PREFIX,
  type KindAndName,
  kindAndName,
  objectTitle,
  RBAC_API_GROUP,
  RESERVED_GROUP,
  type RoleRule,
} from './rbac/objects';
export * from './rbac/whoCan';
export * from './serviceScope';
export * from './shellWord';
export * from './terminalCodes';
export * from './tiers';
export * from './wire/access';
export * from './wire/agent';
export * from './wire/apply';
export * from './wire/audit';
export * from './wire/changes';
export * from './wire/elevation';
export * from './wire/connectionCheck';
export * from './wire/helm';
export * from './wire/live';
export * from './wire/locks';
export * from './wire/logs';
export * from './wire/objects';
export * from './wire/problems';
export * from './wire/rbac';
export * from './wire/shell';
export * from './wire/timeline';
export * from './wire/usage';
export * from './wire/workloads';
export { toError } from './toError';
