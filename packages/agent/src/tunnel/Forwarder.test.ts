import { CertificateAuthority, freePort, waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { connect, performServerHandshake } from 'node:http2';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { duplexPair } from 'node:stream';
import { ApiServer } from '../cluster/ApiServer';
import { Forwarder } from './Forwarder';
import { IdentityRule } from './IdentityRule';

const USER = {
  'impersonate-user': 'user:default/writer',
  'impersonate-group': 'periscope-tier:write',
};
const SMUGGLED = 'GET /smuggled HTTP/1.1\r\nHost: x\r\n\r\n';

function text(stream) {
  return new Promise((resolve, reject) => {
    let all = '';
    stream
      .on('data', chunk => (all += chunk))
      .on('error', reject)
      .on('end', () => resolve(all));
  });
}

/** The test acts as a compromised portal, and a mock API server shows what gets through. */
describe('the forwarder', () => {
  const sessions = [];
  let heard;
  let server;
  let dir;
  let apiServer;

  function portalFor(
    identities = { tiers: ['read', 'write'], groupPrefix: 'p' },
  ) {
    const [near, far] = duplexPair();
    const forwarder = new Forwarder(new IdentityRule(identities), {
      apiServer,
    });
    const agent = performServerHandshake(far).on(
      'stream',
      (stream, head, _, raw) => forwarder.serve(stream, head, raw),
    );
    const portal = connect('http://kubernetes', {
      createConnection: () => near,
    });
    sessions.push(
      ...[agent, portal].map(session => session.on('error', () => {})),
    );
    return portal;
  }

  async function call(
    headers,
    { portal = portalFor(), body = undefined } = {},
  ) {
    const stream = portal.request(
      { ':path': '/api', ...headers },
      { endStream: false },
    );
    const [[head], all] = await Promise.all([
      once(stream.end(body), 'response'),
      text(stream),
    ]);
    return { status: head[':status'], head, text: all };
  }

  function upgrade(headers, after = '') {
    const lines = Object.entries({
      host: 'x',
      connection: 'Upgrade',
      upgrade: 'websocket',
      ...headers,
    }).map(([name, value]) => `${name}: ${value}\r\n`);
    const stream = portalFor().request({
      ':method': 'CONNECT',
      ':authority': 'localhost:1',
    });
    stream.write(`GET /exec HTTP/1.1\r\n${lines.join('')}\r\n${after}`);
    return text(stream);
  }

  beforeAll(async () => {
    const ca = await CertificateAuthority.create('cluster');
    server = createServer(await ca.issue('api'), (request, response) => {
      heard.push({ url: request.url, headers: { ...request.headersDistinct } });
      request.resume();
      if (request.url === '/cut') {
        response.write('half', () => response.destroy());
      } else {
        response.writeHead(200, { 'periscope-fault': 'FORGED' }).end('whole');
      }
    });
    const port = await freePort();
    await once(server.listen(port, '127.0.0.1'), 'listening');
    dir = await mkdtemp(join(tmpdir(), 'periscope-account-'));
    for (const [name, content] of Object.entries({
      token: 'first',
      namespace: 'periscope',
      'ca.crt': ca.cert,
    })) {
      await writeFile(join(dir, name), content);
    }
    apiServer = new ApiServer(dir, {
      KUBERNETES_SERVICE_HOST: '127.0.0.1',
      KUBERNETES_SERVICE_PORT: String(port),
    });
  });
  beforeEach(() => {
    heard = [];
  });
  afterAll(async () => {
    sessions.forEach(session => session.destroy());
    server.close().closeAllConnections();
    await rm(dir, { recursive: true });
  });

  it('sends the user, each group on a line, its own token and nothing else, to its own server', async () => {
    const answer = await call({
      ...USER,
      'impersonate-group': ['periscope-tier:read', 'periscope:a,b'],
      ':authority': 'localhost:1',
      authorization: 'Bearer stolen',
      cookie: 'a=b',
      'x-remote-user': 'root',
    });
    expect(answer).toMatchObject({ status: 200, text: 'whole' });
    expect(answer.head['periscope-fault']).toBeUndefined();
    expect(heard[0].headers).toEqual({
      authorization: ['Bearer first'],
      'impersonate-user': ['user:default/writer'],
      'impersonate-group': ['periscope-tier:read', 'periscope:a,b'],
      host: [expect.stringMatching(/^127\.0\.0\.1:/)],
      connection: ['keep-alive'],
    });
  });

  it.each([
    [
      'nobody',
      { 'impersonate-user': undefined, 'impersonate-group': undefined },
    ],
    ['groups alone', { 'impersonate-user': undefined }],
    ['an empty user', { 'impersonate-user': '' }],
    ['a system user', { 'impersonate-user': 'system:kube-controller-manager' }],
    ['a ServiceAccount', { 'impersonate-user': 'system:serviceaccount:a:b' }],
    ['a user of the cloud', { 'impersonate-user': 'admin@example.com' }],
    ['two users', { 'impersonate-user': ['user:default/a', 'system:admin'] }],
    [
      'system:masters',
      { 'impersonate-group': ['periscope-tier:read', 'system:masters'] },
    ],
    [
      'a tier that is not allowed, though it has the prefix',
      { 'impersonate-group': 'periscope-tier:admin' },
    ],
    ["the bridge's group", { 'impersonate-group': 'periscope-bridge' }],
    ['a group without the prefix', { 'impersonate-group': 'admins' }],
    ['a uid', { 'impersonate-uid': '1' }],
    ['an extra', { 'impersonate-extra-scopes': 'all' }],
  ])('denies %s, on a call and on an upgrade', async (_, headers) => {
    const given = JSON.parse(JSON.stringify({ ...USER, ...headers }));
    expect(JSON.parse((await call(given)).text)).toMatchObject({
      kind: 'Status',
      code: 403,
    });
    expect(await upgrade(given)).toMatch(/^HTTP\/1.1 403 /);
    expect(heard).toEqual([]);
  });

  it('in shared mode acts as itself, and as nobody else', async () => {
    const portal = portalFor({ isShared: true, tiers: [] });
    expect((await call(USER, { portal })).status).toBe(403);
    expect((await call({}, { portal })).status).toBe(200);
    expect(heard).toHaveLength(1);
  });

  it('lets no second request through in a body, or behind an upgrade that the server did not take', async () => {
    await call({ ...USER, ':method': 'DELETE' }, { body: SMUGGLED });
    await call(
      { ...USER, 'content-length': 1 },
      { body: `x${SMUGGLED}` },
    ).catch(() => {});
    expect(await upgrade(USER, SMUGGLED)).toMatch(/^HTTP\/1.1 200 .*whole$/s);
    await call(USER);
    expect(heard.map(({ url }) => url)).not.toContain('/smuggled');
  });

  it('resets an answer that was cut off', async () => {
    await expect(call({ ...USER, ':path': '/cut' })).rejects.toThrow(
      'INTERNAL_ERROR',
    );
  });

  it('says so when a node has no reader, and asks the API server nothing', async () => {
    const { head } = await call({ ...USER, 'periscope-node': 'node-1' });
    expect(head).toMatchObject({
      ':status': 404,
      'periscope-no-reader': 'true',
    });
    expect(heard).toEqual([]);
  });

  it('reads its token again as it rotates', async () => {
    await writeFile(join(dir, 'token'), 'second\n');
    await waitFor('the new token', async () => {
      await call(USER);
      return heard.at(-1).headers.authorization[0] !== 'Bearer first';
    });
    expect(heard.at(-1).headers.authorization).toEqual(['Bearer second']);
  }, 20_000);
});
