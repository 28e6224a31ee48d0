export type { ApiAnswer, ApiCall } from './ApiCall';
export type { RequestContext } from './RequestContext';
export { askEachCluster, knownState } from './askEachCluster';
export { askServiceClusters, clustersOfService } from './askServiceClusters';
export { ImpersonationError } from './clusterError';
export type { ServedResource } from './Discovery';
export { Gateway } from './Gateway';
export { permissionsForAttributes } from './permissionsForAttributes';
export {
  LOG_PERMISSIONS,
  logAttempt,
  type LogReader,
  type NodeRequest,
} from './recording/LogReader';
export { resourcePath } from './request/describeCall';
export { UnreachableError } from './UnreachableError';
export type { ListedObject } from './reading/decodeList';
export type { ListWatch, ListWatchRow } from './reading/ListWatch';
export type { Reader } from './reading/Reader';
export type { ResourceAttributes } from './AccessReviews';
export type {
  ChangePlan,
  ObjectChange,
  ObjectReply,
} from './recording/ObjectChange';
export { planUpgrade, type UpgradePlan } from './upgrade/planUpgrade';
export type { Upgrade } from './upgrade/Upgrade';
export { CHANNELS_V5 } from './upgrade/protocols';
export { whileWanted } from './retrying/whileWanted';
