export type { ReadRbac } from './boundRoles';
export * from './reachOf';
export * from './rolesOf';
export * from './spellResource';
export * from './whoCan';
