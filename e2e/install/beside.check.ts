import { expect, test } from '@playwright/test';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { demo } from '../sharedDemo';
import { isStock } from './lane';

// This file runs first. Older signals plugins take every upgrade from their first one on, with or without Periscope.

const EXEC =
  '/api/v1/namespaces/shop/pods/checkout-cache-0/exec?stdout=true&command=echo&command=hello';
const CHANNELS = 'v4.channel.k8s.io';

const dial = (path, protocols, headers = {}) =>
  new WebSocket(`${demo.url.replace('http', 'ws')}/api/${path}`, protocols, {
    headers,
    handshakeTimeout: 5000,
  });

async function outputOf(socket) {
  let output = '';
  socket.on('message', data => {
    output += data[0] === 1 ? data.subarray(1) : '';
  });
  await once(socket, 'close');
  return output;
}

async function execThroughPeriscope(cluster) {
  const query = new URLSearchParams({ cluster, path: EXEC });
  const authorization = `Bearer ${await demo.tokenOf('writer')}`;
  return outputOf(
    dial(`periscope/upgrade?${query}`, [CHANNELS], { authorization }),
  );
}

test("the official Kubernetes plugin's proxy still carries a WebSocket", async () => {
  test.skip(
    !isStock,
    "From 1.57 the signals plugin's listener ends these, with or without Periscope.",
  );
  expect(await execThroughPeriscope('prod')).toBe('hello\n');
  const socket = dial(`kubernetes/proxy${EXEC}`, [CHANNELS], {
    authorization: `Bearer ${await demo.tokenOf('writer')}`,
    'backstage-kubernetes-cluster': 'official',
  });
  // That proxy never frees a socket that sends a frame after the cluster has hung up, and the backend then ignores SIGTERM,
  // with or without Periscope. So this leaves before it would answer the closing frame.
  socket.on('message', data => data.length > 1 && socket.terminate());
  expect(await outputOf(socket)).toBe('hello\n');
});

test("signals arrive, and Periscope's sockets still open after the signals plugin's", async () => {
  const token = await demo.tokenOf('writer');
  // Older signals plugins use their first handshake to start listening, and leave it unanswered or reject it.
  await expect(async () => {
    const socket = dial('signals', [token]);
    await once(socket, 'open');
    socket.send(JSON.stringify({ action: 'subscribe', channel: 'ticker' }));
    const [message] = await once(socket, 'message');
    socket.close();
    expect(JSON.parse(message).message.count).toBeGreaterThan(0);
  }).toPass({ timeout: 30_000 });

  expect(await execThroughPeriscope('prod')).toBe('hello\n');
  expect(await execThroughPeriscope('edge')).toBe('hello\n');
});

test('a socket without a valid token is rejected', async () => {
  for (const path of ['live', 'upgrade']) {
    const [error] = await once(dial(`periscope/${path}`, ['forged']), 'error');
    expect(error.message).toContain('401');
  }
});
