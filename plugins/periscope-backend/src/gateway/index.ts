export type { ApiAnswer, ApiCall } from './ApiCall';
export { askEachCluster } from './askEachCluster';
export { askServiceClusters } from './askServiceClusters';
export { ImpersonationError } from './clusterRefusal';
export type { ServedResource } from './Discovery';
export { Gateway } from './Gateway';
export { resourcePath } from './request/describeCall';
export { UnreachableError } from './UnreachableError';
export type { ListedObject } from './reading/decodeList';
export type { Reader } from './reading/Reader';
export type { Right } from './AccessReviews';
export type {
  ChangePlan,
  ObjectChange,
  ObjectReply,
} from './recording/ObjectChange';
