import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { ensureBinaries } from '../../binaries/ensureBinaries';
import { RunningCluster } from '../../cluster/RunningCluster';
import { startTestCluster, TestCluster } from '../startTestCluster';

/** Holds the path of the pool's socket. */
export const POOL_VARIABLE = 'PERISCOPE_CLUSTER_POOL';

/** The one line that the pool sends. */
export type Lease =
  | { name: string; dir: string; server: string; tokenFile: string }
  | { error: string };

/**
 * A cluster like that of `startTestCluster`, for this suite alone until `stop`, but from the pool of `yarn test`. A suite
 * that stops or starts a control plane's programs, or issues certificates, needs `startTestCluster` instead.
 */
export async function leaseTestCluster(
  socket = process.env[POOL_VARIABLE],
): Promise<TestCluster<RunningCluster>> {
  if (!socket) {
    return startTestCluster();
  }
  const connection = connect(socket);
  const [line] = await once(createInterface({ input: connection }), 'line');
  const lease: Lease = JSON.parse(line);
  const stop = async (): Promise<void> => {
    await once(connection.end(), 'close');
  };
  if ('error' in lease) {
    await stop();
    throw new Error(`The pool has no cluster: ${lease.error}`);
  }
  const { name, dir, server, tokenFile } = lease;
  const cluster = new RunningCluster(name, dir, server, await ensureBinaries());
  return { cluster, tokenFile, stop };
}
