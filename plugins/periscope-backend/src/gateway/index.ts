export type { ApiAnswer, ApiCall } from './ApiCall';
export type { Asker } from './Asker';
export { askEachCluster, knownState } from './askEachCluster';
export { askServiceClusters, clustersOfService } from './askServiceClusters';
export { ImpersonationError } from './clusterRefusal';
export type { ServedResource } from './Discovery';
export { Gateway } from './Gateway';
export { powersForRight } from './powersForRight';
export {
  LOG_POWERS,
  logAttempt,
  type LogReader,
  type NodeRequest,
} from './recording/LogReader';
export { resourcePath } from './request/describeCall';
export { UnreachableError } from './UnreachableError';
export type { ListedObject } from './reading/decodeList';
export type { Feed, FeedRow } from './reading/Feed';
export type { Reader } from './reading/Reader';
export type { Right } from './AccessReviews';
export type {
  ChangePlan,
  ObjectChange,
  ObjectReply,
} from './recording/ObjectChange';
export { planUpgrade, type UpgradePlan } from './upgrade/planUpgrade';
export type { Upgrade } from './upgrade/Upgrade';
