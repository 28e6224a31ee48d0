import type {
  ShellEnding,
  ShellMessage,
  ShellRequest,
} from '@periscope/plugin-periscope-common';
import { WebSocket } from 'ws';
import { warn } from '../output';
import { Portal } from '../Portal';

const MAX_BUFFERED_BYTES = 256 * 1024;
const CHECK_INTERVAL_MS = 20_000;
const MAX_SILENCE_MS = 70_000;
/** The endings that come from the cluster or the command. An attach always ends as `cluster-closed`. */
const IN_STATUS: ShellEnding[] = [
  'exited',
  'failed',
  'cluster-closed',
  'end-of-input',
  'output-unsure',
];

/** Carries an open session both ways. Periscope's control messages end here. */
export function relay(
  portal: Portal,
  local: WebSocket,
  remote: WebSocket,
  isPortForward = false,
): void {
  let heardAt = Date.now();
  let hasEnded = false;
  const toRemote = sender(local, remote);
  const toLocal = sender(remote, local);
  const renew = (): void =>
    void portal.token().then(
      token =>
        remote.send(
          JSON.stringify({ type: 'token', token } satisfies ShellRequest),
        ),
      // If renewal fails, the portal ends the shell when the old token expires, and says why.
      () => {},
    );
  local.on('error', () => local.terminate());
  local.on('message', (data: Buffer) => toRemote(data));
  remote.on('message', (data: Buffer, isBinary) => {
    heardAt = Date.now();
    if (isBinary) {
      toLocal(data);
      return;
    }
    const message = parseMessage(data);
    if (message?.type === 'heartbeat') {
      renew();
    } else if (message?.type === 'idle') {
      warn(message.message);
    } else if (message?.type === 'closed') {
      hasEnded = true;
      // kubectl prints a shell's own Status, and a port-forward's protocol has no place for one.
      if (isPortForward || !IN_STATUS.includes(message.ended)) {
        warn(`${message.message}.`);
      }
    }
  });

  const check = setInterval(() => {
    if (local.isPaused) {
      // kubectl's pings are not being read, and it gives up after a minute without a pong.
      local.pong();
    }
    if (remote.isPaused) {
      heardAt = Date.now();
      renew();
    }
    if (Date.now() - heardAt > MAX_SILENCE_MS) {
      remote.terminate();
    }
  }, CHECK_INTERVAL_MS).unref();

  local.once('close', () => {
    remote.resume();
    remote.close();
    // A portal that does not answer must not keep the command from exiting.
    setTimeout(() => remote.terminate(), 2000).unref();
  });
  remote.once('close', () => {
    clearInterval(check);
    local.resume();
    // Close after the last output is sent. kubectl treats a clean close as success, so a lost portal must not cause
    // one.
    local.ping(undefined, undefined, () =>
      hasEnded
        ? local.close(1000)
        : local.close(1011, 'The connection to the portal was lost'),
    );
  });
}

/** Stops reading from one socket while the other is behind. */
function sender(from: WebSocket, to: WebSocket): (data: Buffer) => void {
  const isBehind = (): boolean =>
    to.readyState === WebSocket.OPEN && to.bufferedAmount > MAX_BUFFERED_BYTES;
  return data => {
    to.send(data, { binary: true }, () => isBehind() || from.resume());
    if (isBehind()) {
      from.pause();
    }
  };
}

export function parseMessage(data: unknown): ShellMessage | undefined {
  try {
    return JSON.parse(String(data));
  } catch {
    return undefined;
  }
}
