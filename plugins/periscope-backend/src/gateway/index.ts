export type { ApiAnswer, ApiCall } from './ApiCall';
export { askEachCluster } from './askEachCluster';
export type { GroupKind, ServedResource } from './Discovery';
export { Gateway } from './Gateway';
export { resourcePath } from './request/describeCall';
