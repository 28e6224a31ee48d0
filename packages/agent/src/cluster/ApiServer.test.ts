import { CertificateAuthority } from '@periscope/sandbox';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { constants, createSecureServer } from 'node:http2';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ApiServer } from './ApiServer';

/** The ServiceAccount's `ca.crt` has only the intermediate CA, so each test also shows that this is trusted. */
describe("the agent's API server", () => {
  const sockets = [];
  let answers;
  let server;
  let dir;
  let api;
  const says =
    (status: number, body = '{}', retryAfter = '0') =>
    response =>
      response.writeHead(status, { 'retry-after': retryAfter }).end(body);

  beforeAll(async () => {
    const root = await CertificateAuthority.create('root');
    const issuing = await root.intermediate('issuing');
    const { cert, key } = await issuing.issue('api');
    server = createSecureServer(
      { cert: cert + issuing.cert, key, allowHTTP1: true },
      (request, response) => answers.shift()(response, request.resume()),
    ).on('connection', socket => sockets.push(socket));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    dir = await mkdtemp(join(tmpdir(), 'periscope-account-'));
    const files = { token: 'a', namespace: 'b', 'ca.crt': issuing.cert };
    for (const [name, content] of Object.entries(files)) {
      await writeFile(join(dir, name), content);
    }
    api = new ApiServer(dir, {
      KUBERNETES_SERVICE_HOST: '127.0.0.1',
      KUBERNETES_SERVICE_PORT: String(server.address().port),
    });
  });
  afterAll(async () => {
    server.close();
    sockets.forEach(socket => socket.destroy());
    await rm(dir, { recursive: true });
  });

  it('repeats its own write after a 429, and not after a timeout of etcd', async () => {
    answers = [says(429), says(429), says(200, '{"a":1}')];
    expect(await api.json('PUT', '/secret', {})).toEqual({ a: 1 });
    answers = [says(500), says(200)];
    await expect(api.json('PUT', '/secret', {})).rejects.toThrow('500');
  });

  it('says that the server is busy, if it cannot wait as long as it is asked to', async () => {
    answers = [says(429, 'Too many requests', '32')];
    await expect(api.json('GET', '/api')).rejects.toThrow('is busy');
  });

  it('opens a watch again, on a new connection, if the server refuses its stream', async () => {
    const sessions = new Set();
    const refuses = (_, { stream }) => {
      sessions.add(stream.session);
      stream.close(constants.NGHTTP2_REFUSED_STREAM);
    };
    answers = [refuses, refuses, says(200, 'event')];
    const { body } = await api.watch('/pods', {}, new AbortController().signal);
    expect([await text(body), sessions.size]).toEqual(['event', 2]);
  });
});
