import express from 'express';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { discardUnreadBodies } from './discardUnreadBodies';

it('answers before a rejected body has come, reads the rest itself, and keeps the connection', async () => {
  const body = Buffer.alloc(8 << 20);
  let discarded = 0;
  const server = express()
    .use(discardUnreadBodies())
    .use((req, res) => {
      res.status(403).end();
      // Node's own discarding would pass nothing on to a listener.
      req.on('data', chunk => (discarded += chunk.length));
    })
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const options = { host: '127.0.0.1', port: server.address().port, agent };

  const upload = request({ ...options, method: 'POST' }).end(body);
  const [answer] = await once(upload, 'response');
  expect(answer.resume().statusCode).toBe(403);
  expect(discarded).toBeLessThan(body.length);

  const next = request(options).end();
  await once(next, 'response');
  expect(next.socket).toBe(upload.socket);
  expect(discarded).toBeGreaterThan(body.length * 0.9);
  agent.destroy();
  server.close();
});

it('holds on to no small rejected request, however many come', async () => {
  const unfinished = new Set();
  let most = 0;
  const server = express()
    .use(discardUnreadBodies())
    .use((req, res) => {
      most = Math.max(most, unfinished.add(req).size);
      req.once('end', () => unfinished.delete(req));
      res.status(403).end();
    })
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const agent = new Agent({ keepAlive: true });
  const options = {
    host: '127.0.0.1',
    port: server.address().port,
    agent,
    method: 'POST',
  };
  const senders = 10;

  await Promise.all(
    Array.from({ length: senders }, async () => {
      for (let sent = 0; sent < 100; sent++) {
        const [answer] = await once(request(options).end('{}'), 'response');
        await once(answer.resume(), 'end');
      }
    }),
  );
  expect(most).toBeLessThanOrEqual(2 * senders);
  agent.destroy();
  server.close();
}, 60_000);
