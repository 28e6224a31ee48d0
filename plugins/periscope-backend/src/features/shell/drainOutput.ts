import { WebSocket } from 'ws';

const QUIET_MS = 500;
const DEADLINE_MS = 3000;

/**
 * Reads on from a cluster after the client has gone, so that what its last input printed is still recorded. Resolves
 * with true once the stream has ended or fallen quiet, and with false if it goes on printing.
 */
export function drainOutput(cluster: WebSocket): Promise<boolean> {
  if (cluster.readyState === WebSocket.CLOSED) {
    return Promise.resolve(true);
  }
  return new Promise(resolve => {
    const quiet = setTimeout(() => finish(true), QUIET_MS);
    const late = setTimeout(() => finish(false), DEADLINE_MS);
    const onOutput = (): void => void quiet.refresh();
    function finish(isDrained: boolean): void {
      clearTimeout(quiet);
      clearTimeout(late);
      cluster.off('message', onOutput);
      resolve(isDrained);
    }
    cluster.on('message', onOutput).once('close', () => finish(true));
    cluster.resume();
  });
}
