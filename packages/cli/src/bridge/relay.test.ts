import { once } from 'node:events';
import { WebSocket, WebSocketServer } from 'ws';
import { relay } from './relay';

describe('the relay of a shell', () => {
  let server;
  let kubectl;
  let backend;

  async function pair() {
    const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
    const [[accepted]] = await Promise.all([
      once(server, 'connection'),
      once(client, 'open'),
    ]);
    return [client, accepted];
  }

  beforeEach(async () => {
    server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    await once(server, 'listening');
    const [near, far] = [await pair(), await pair()];
    [kubectl, backend] = [near[0], far[1]];
    relay({ token: async () => 'renewed' }, near[1], far[0]);
  });
  afterEach(() => {
    server.clients.forEach(client => client.terminate());
    server.close();
  });

  it('answers a heartbeat with the newest token, and keeps it from the client', async () => {
    const first = once(kubectl, 'message');
    backend.send('{"type":"heartbeat"}');
    backend.send(Buffer.from('\x01output'));
    expect(JSON.parse((await once(backend, 'message'))[0])).toEqual({
      type: 'token',
      token: 'renewed',
    });
    expect(String((await first)[0])).toBe('\x01output');
  });

  it('does not close cleanly when the portal is lost', async () => {
    backend.terminate();
    expect((await once(kubectl, 'close'))[0]).toBe(1011);
  });
});
