export type { ApiAnswer, ApiCall } from './ApiCall';
export { askEachCluster } from './askEachCluster';
export type { ServedResource } from './Discovery';
export { Gateway } from './Gateway';
export { resourcePath } from './request/describeCall';
export { UnreachableError } from './ClusterSession';
export type { Right } from './AccessReviews';
export type {
  ChangePlan,
  ObjectChange,
  ObjectReply,
} from './recording/ObjectChange';
