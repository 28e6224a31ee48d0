export { cachedBinaries } from './binaries/binaryCache';
export { ripgrepPath } from './binaries/ripgrepPath';
export { CertificateAuthority } from './cluster/CertificateAuthority';
export { ClusterAdmin } from './cluster/ClusterAdmin';
export {
  type ApiAuditEvent,
  readApiAuditLog,
  RunningCluster,
} from './cluster/RunningCluster';
export { SandboxCluster } from './cluster/SandboxCluster';
export { waitForAdmission } from './cluster/waitForAdmission';
export { LocalReaders } from './agent/LocalReaders';
export { repoPath } from './paths';
export { capture } from './process/capture';
export { ChildProgram } from './process/ChildProgram';
export { freePort, isPortFree } from './process/freePort';
export { describeWith } from './testing/describeWith';
export { findChromium } from './testing/prerequisites';
export { leaseTestCluster } from './testing/pool/leaseTestCluster';
export { startPostgres, type TestPostgres } from './testing/startPostgres';
export { startTestCluster, type TestCluster } from './testing/startTestCluster';
export { waitFor } from './waitFor';
export { step } from './progress';
export { Demo } from './testing/Demo';
export {
  installPeriscopeRbac,
  writeBridgeToken,
} from './cluster/installPeriscopeRbac';
export { installAgent } from './agent/installAgent';
export { LocalAgent } from './agent/LocalAgent';
export { IMAGES } from './realNode/images/testImages';
export { YarnLock } from './install/YarnLock';
