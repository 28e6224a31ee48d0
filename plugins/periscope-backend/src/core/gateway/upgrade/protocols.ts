import { JsonMap } from '@periscope/plugin-periscope-common';
import { HttpError } from '../../util/HttpError';

/** It is version 4 with a message that ends the command's input. */
export const CHANNELS_V5 = 'v5.channel.k8s.io';
export const CHANNELS_V4 = 'v4.channel.k8s.io';
export const SPDY_TUNNEL = 'SPDY/3.1+portforward.k8s.io';

const MAX_QUOTED_LENGTH = 200;

/**
 * What to offer the cluster for a client that speaks `protocol`. Each entry is for one handshake, and the next is tried
 * only if the cluster rejects that handshake, before which no command has run.
 *
 * Version 4 goes straight to the container runtime. For version 5, the API server translates to SPDY and pings the
 * runtime every five seconds. A ping that reaches a runtime which has finished writing resets the connection, the output
 * that a slow reader has not yet taken is lost, and the API server reports success. So only input is worth version 5.
 */
export function clusterOffers(protocol: string, hasInput: boolean): string[] {
  if (protocol !== CHANNELS_V5) {
    return [protocol];
  }
  // A virtual kubelet may speak only SPDY, which the translation reaches.
  return hasInput
    ? [`${CHANNELS_V5}, ${CHANNELS_V4}`]
    : [CHANNELS_V4, CHANNELS_V5];
}

/**
 * Whether an answer rejects the handshake itself, and says nothing of the user. The API server always explains itself
 * in a Status, whereas a container runtime answers an unknown subprotocol with a bare 403. A 200 is from a gateway that
 * dropped the Upgrade header.
 */
export function rejectsHandshake(status: number, body: JsonMap): boolean {
  return (
    status < 400 ||
    ([400, 403, 426].includes(status) && typeof body.message !== 'string') ||
    (status === 400 && body.message === 'Upgrade request required')
  );
}

/** The message names what the cluster lacks. The cluster's own words are apart, since they are not for the record. */
export function handshakeError(
  cluster: string,
  protocol: string,
  status: number,
  body: Buffer,
): { reason: string; error: HttpError } {
  const reason =
    protocol === SPDY_TUNNEL
      ? `${cluster} does not accept a port-forward over a WebSocket. That needs Kubernetes 1.31 or later, or the API server's feature gate PortForwardWebsockets, and any gateway before it must pass WebSockets on`
      : `${cluster} did not accept the WebSocket. Check that any gateway before it passes WebSockets on, and that its API server may reach the pod's node`;
  const said = plainTextOf(body);
  const quote = said ? `: ${said}` : '';
  return {
    reason,
    error: new HttpError(502, `${reason}. It answered ${status}${quote}`),
  };
}

/** The API server passes on a kubelet's own error as it is, in plain text and not in a Status. */
export function kubeletError(
  cluster: string,
  body: Buffer,
): HttpError | undefined {
  const said = plainTextOf(body);
  if (!said) {
    return undefined;
  }
  return said.startsWith('container not found')
    ? new HttpError(400, 'The container is not running.')
    : new HttpError(502, `The pod's node on ${cluster} answered: ${said}`);
}

function plainTextOf(body: Buffer): string | undefined {
  const text = body.toString('utf8', 0, MAX_QUOTED_LENGTH).trim();
  return /^[^<{]/.test(text) ? text : undefined;
}
