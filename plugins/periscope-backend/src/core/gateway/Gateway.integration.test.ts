import { CertificateAuthority, waitFor } from '@periscope/sandbox';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { finished } from 'node:stream/promises';
import { clusterEntity } from '../../__testUtils__/entities';
import { configMap } from '../../__testUtils__/manifests';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { TestPortal } from '../../__testUtils__/TestPortal';
import { ClusterSession } from './ClusterSession';

const CONFIG_MAPS = '/api/v1/namespaces/shop/configmaps';

jest.setTimeout(60_000);

describe('the gateway, on the wire', () => {
  let mock;
  let portal;

  async function start(endpoint = mock) {
    portal = await TestPortal.start({
      credentials: [{ tokenFile: mock.tokenFile, servers: [endpoint.server] }],
      entities: [clusterEntity('test', endpoint)],
    });
  }

  /** Answers discovery and label lookups at once, and gives the first write to the test. */
  function nextWrite() {
    return new Promise(resolve => {
      mock.answer = (request, response) =>
        request.method === 'GET' ? response.end('{}') : resolve(response);
    });
  }

  const create = [
    'writer',
    `clusters/test/proxy${CONFIG_MAPS}`,
    { body: configMap('a') },
  ];

  beforeEach(async () => {
    mock = await MockCluster.start();
  });
  afterEach(async () => {
    await mock.stop();
    await portal?.stop();
  });

  it("builds its headers from nothing: none of the caller's identity gets through", async () => {
    await start();
    await portal.proxy('writer', '/api', {
      headers: {
        cookie: 'session=1',
        'impersonate-user': 'root',
        'impersonate-group': 'system:masters',
        'impersonate-uid': '0',
        'impersonate-extra-a': 'b',
        'x-remote-user': 'root',
        'x-forwarded-for': '203.0.113.1',
        'proxy-authorization': 'Basic YTpi',
        'sec-websocket-protocol': 'base64url.bearer.authorization.k8s.io.YQ',
        connection: 'impersonate-user, impersonate-group',
      },
    });
    expect({ ...mock.requests[0].headersDistinct }).toEqual({
      accept: ['*/*'],
      authorization: ['Bearer bridge-token'],
      connection: ['keep-alive'],
      host: [new URL(mock.server).host],
      'impersonate-group': ['periscope-tier:write'],
      'impersonate-user': ['user:default/writer'],
      'user-agent': ['periscope'],
    });
  });

  it.each(['', 'system:kube-controller-manager'])(
    'has no session for the user name "%s"',
    name => {
      expect(() => new ClusterSession({}, name, { groups: [] }, {})).toThrow(
        'does not call a cluster as',
      );
    },
  );

  it.each([
    '/api/v1/namespaces/shop/pods/../secrets',
    '/api/v1/namespaces/shop/pods/%2e%2e/secrets',
    '/api/v1/namespaces/shop/pods/.%2E/secrets',
    '/api/v1/namespaces/shop/pods/..;/secrets',
    '/api/v1/./secrets',
    '/api/v1//secrets',
    '//api/v1/secrets',
    '/api/v1/namespaces/shop%2Fsecrets',
    '/api/v1/namespaces/shop%252Fsecrets',
    '/api/v1/namespaces/shop\\secrets',
    '/api/v1/secrets%00',
    '/api/v1/secrets%zz',
    '/api/v1/secrets#/x',
    '/https://cluster.example.com/api/v1/secrets',
  ])('rejects the path %s', async path => {
    await start();
    const reply = await portal.proxy('admin', path);
    expect(reply.json).toMatchObject({
      kind: 'Status',
      code: 400,
      message: expect.stringContaining('path is rejected'),
    });
    expect(mock.connections).toBe(0);
  });

  it('rejects a whole URL in the request line, and methods that Kubernetes has no use for', async () => {
    await start();
    const url = `http://127.0.0.1:${portal.port}/api/periscope/clusters/test/proxy/api`;
    expect((await portal.call('admin', url)).status).toBe(400);
    expect(
      (await portal.proxy('admin', '/api', { method: 'TRACE' })).status,
    ).toBe(405);
    expect(mock.connections).toBe(0);
  });

  it("frames a GET's body, so that it cannot become a second request", async () => {
    await start();
    await portal.proxy('reader', '/api', {
      method: 'GET',
      body: 'GET /second HTTP/1.1\r\nHost: x\r\n\r\n',
    });
    await portal.proxy('reader', '/apis');
    expect(mock.requests.map(request => request.url)).toEqual([
      '/api',
      '/apis',
    ]);
  });

  it('reuses one connection, for different users too', async () => {
    await start();
    for (const name of ['reader', 'writer', 'admin', 'reader']) {
      expect((await portal.proxy(name, '/api')).status).toBe(200);
    }
    expect(mock.connections).toBe(1);
  });

  it("keeps a server's path prefix", async () => {
    await start({ server: `${mock.server}/k8s/c-1/`, ca: mock.ca });
    await portal.proxy('reader', '/api/v1/pods?limit=1');
    expect(mock.requests[0].url).toBe('/k8s/c-1/api/v1/pods?limit=1');
  });

  it('sends nothing to a server whose certificate it cannot verify', async () => {
    await start({
      server: mock.server,
      ca: (await CertificateAuthority.create('other')).cert,
    });
    const reply = await portal.proxy('reader', '/api');
    expect(reply.json.message).toContain('TLS certificate is not trusted');
    expect(mock.requests).toEqual([]);
  });

  it("follows no redirect, and lets no answer set cookies or run as the portal's page", async () => {
    await start();
    mock.answer = (_, response) =>
      response
        .writeHead(302, {
          location: `${mock.server}/elsewhere`,
          'set-cookie': 'a=b',
          'content-type': 'text/html',
          'content-security-policy': 'default-src *',
        })
        .end('<script>1</script>');
    const { status, headers } = await portal.proxy('reader', '/api');
    expect(status).toBe(302);
    expect(headers['content-security-policy']).toContain('sandbox');
    expect([headers.location, headers['set-cookie']]).toEqual([
      undefined,
      undefined,
    ]);
    expect(mock.requests).toHaveLength(1);
  });

  it.each([
    ['CRLF', Buffer.from('abc\r\n')],
    ['a byte-order mark', Buffer.from('\uFEFFabc')],
    ['UTF-16', Buffer.from('\uFEFFabc\r\n', 'utf16le')],
  ])('reads a token file with %s', async (_, bytes) => {
    await writeFile(mock.tokenFile, bytes);
    await start();
    await portal.proxy('reader', '/api');
    expect(mock.requests[0].headers.authorization).toBe('Bearer abc');
  });

  it('rejects a token file that holds something else, without quoting it', async () => {
    await writeFile(mock.tokenFile, 'token: hunter2\n');
    await start();
    const reply = await portal.proxy('reader', '/api');
    expect(reply.json.message).toContain('token file');
    expect(portal.logLines.join()).toContain('must hold one token');
    expect(reply.text + portal.logLines.join()).not.toContain('hunter2');
  });

  it('has the record stored before the write is sent', async () => {
    await start();
    const write = nextWrite();
    const reply = portal.call(...create);
    const response = await write;
    expect(await portal.records()).toMatchObject([
      { name: 'a', outcome: 'pending' },
    ]);
    response.end('{}');
    await reply;
    expect(await portal.records()).toMatchObject([{ outcome: 'success' }]);
  });

  it('records the true outcome when the client hangs up in mid-write', async () => {
    await start();
    const write = nextWrite();
    const request = portal.open(...create);
    const response = await write;
    await once(request.destroy(), 'error');
    expect(await portal.records()).toMatchObject([{ outcome: 'pending' }]);

    response.writeHead(201).end('{}');
    const [record] = await waitFor('the outcome', async () => {
      const records = await portal.records('outcome=success');
      return records.length > 0 && records;
    });
    expect(record.statusCode).toBe(201);
  });

  it('holds nothing for clients that hung up before their answers came', async () => {
    await start();
    for (let i = 0; i < 257; i++) {
      const write = nextWrite();
      const request = portal.open(...create);
      const response = await write;
      await once(request.destroy(), 'error');
      // A round trip, so that the portal has noticed.
      await portal.call('writer', 'whoami');
      response.end('{}');
    }
    expect((await portal.proxy('writer', '/api')).status).toBe(200);
  });

  it("records a Secret read's true outcome when the client hangs up", async () => {
    await start();
    const read = new Promise(resolve => {
      mock.answer = (request, response) =>
        request.url.endsWith('/secrets')
          ? resolve(response)
          : response.end('{}');
    });
    const request = portal.open('writer', 'clusters/test/proxy/api/v1/secrets');
    const response = await read;
    await once(request.destroy(), 'error');
    expect(await portal.records()).toMatchObject([{ outcome: 'pending' }]);
    response.write('{');
    await once(response, 'close');
    expect(await portal.records()).toMatchObject([{ outcome: 'success' }]);
  });

  it("passes on a container's own 401", async () => {
    await start();
    mock.answer = (_, response) => response.writeHead(401).end('sign in');
    const reply = await portal.proxy(
      'writer',
      '/api/v1/namespaces/shop/pods/web/proxy/admin',
    );
    expect([reply.status, reply.text]).toEqual([401, 'sign in']);
  });

  it.each([
    [
      'etcd times out',
      500,
      response =>
        response
          .writeHead(500)
          .end('{"message":"etcdserver: request timed out"}'),
    ],
    ['the connection is cut', 502, response => response.destroy()],
    [
      'the server times out',
      504,
      response => response.writeHead(504).end('{}'),
    ],
  ])(
    'records a write as unknown when %s, and does not repeat it',
    async (_, status, fail) => {
      await start();
      nextWrite().then(fail);
      expect((await portal.call(...create)).status).toBe(status);
      expect(await portal.records()).toMatchObject([{ outcome: 'unknown' }]);
      expect(
        mock.requests.filter(request => request.method === 'POST'),
      ).toHaveLength(1);
    },
  );

  it('repeats a read whose pooled connection had gone stale', async () => {
    await start();
    await portal.proxy('reader', '/api');
    mock.answer = (request, response) =>
      mock.connections === 1 ? request.socket.destroy() : response.end('{}');
    expect((await portal.proxy('reader', '/api')).status).toBe(200);
  });

  it("cuts the client's stream when the cluster's is cut, so that it cannot pass for whole", async () => {
    await start();
    mock.answer = (_, response) =>
      response.write('{"items":[', () => response.destroy());
    const response = await portal.stream(
      'reader',
      'clusters/test/proxy/api/v1/pods',
    );
    await expect(finished(response.resume())).rejects.toThrow('aborted');
  });

  it('limits the calls that one user has open, and frees them as they end', async () => {
    await start();
    mock.answer = (_, response) => response.flushHeaders();
    const watch = as =>
      portal.stream(as, 'clusters/test/proxy/api/v1/pods?watch=1');
    const open = [];
    while (open.length < 256) {
      open.push(await watch('reader'));
    }
    expect((await watch('reader')).statusCode).toBe(429);
    expect((await watch('writer')).destroy().statusCode).toBe(200);

    open.forEach(response => response.destroy());
    await waitFor(
      'room',
      async () => (await watch('reader')).destroy().statusCode === 200,
    );
  });

  it('lets a write finish, with its answer, when the backend is told to stop', async () => {
    await start();
    const write = nextWrite();
    const reply = portal.call(...create);
    const response = await write;
    const stopped = portal.stop();
    setTimeout(() => response.writeHead(201).end('{}'), 300);
    expect((await reply).status).toBe(201);
    await stopped;
    expect(portal.logLines.join()).not.toContain('audit record');
  });

  it('reports a silent cluster as unreachable', async () => {
    await start();
    mock.answer = () => {};
    expect((await portal.call('reader', 'clusters')).json.items).toMatchObject([
      {
        status: 'unreachable',
        message: expect.stringContaining('did not answer within 3 seconds'),
      },
    ]);
  });
});
