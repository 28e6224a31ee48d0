import { waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { WebSocket, WebSocketServer } from 'ws';
import { answerPings } from './webSockets';

describe('answerPings', () => {
  it('answers a client that reads, and keeps little for one that does not', async () => {
    const server = new WebSocketServer({
      host: '127.0.0.1',
      port: 0,
      autoPong: false,
    });
    await once(server, 'listening');
    const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
    const [[socket]] = await Promise.all([
      once(server, 'connection'),
      once(client, 'open'),
    ]);
    try {
      answerPings(socket);
      client.ping('hello');
      expect(String((await once(client, 'pong'))[0])).toBe('hello');

      // More than the kernel's buffers hold.
      const count = 200_000;
      let heard = 0;
      socket.on('ping', () => heard++);
      client.pause();
      for (let sent = 1; sent <= count; sent++) {
        client.ping('x'.repeat(125));
        if (sent % 500 === 0) {
          await new Promise(setImmediate);
        }
      }
      await waitFor('every ping', async () => heard === count);
      expect(socket.bufferedAmount).toBeGreaterThan(0);
      expect(socket.bufferedAmount).toBeLessThan(200_000);
    } finally {
      client.terminate();
      socket.terminate();
      server.close();
    }
  }, 60_000);
});
