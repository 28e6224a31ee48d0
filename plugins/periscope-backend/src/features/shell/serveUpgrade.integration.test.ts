import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { clusterEntity } from '../../__testUtils__/entities';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { TestPortal } from '../../__testUtils__/TestPortal';

jest.setTimeout(60_000);

describe('an upgrade, on the wire', () => {
  let mock;
  let portal;
  let server;

  beforeEach(async () => {
    mock = await MockCluster.start();
    mock.answer = (_, response) => response.end('{"status":{"allowed":true}}');
    server = new WebSocketServer({ server: mock.https });
    portal = await TestPortal.start({
      credentials: [{ tokenFile: mock.tokenFile, servers: [mock.server] }],
      entities: [clusterEntity('test', mock)],
    });
  });
  afterEach(async () => {
    await portal.stop();
    await mock.stop();
  });

  it("is on record before it is sent, with none of the caller's headers, and is pinged", async () => {
    let recordsBefore;
    server.options.verifyClient = async (_, accept) => {
      recordsBefore = await portal.records();
      accept(true);
    };
    const connected = once(server, 'connection');
    const shell = await ShellClient.open(
      portal,
      'triager',
      execPath(['sh'], { unknown: '1' }),
      {
        cookie: 'session=1',
        origin: 'https://portal.example.com',
        'impersonate-user': 'root',
        'impersonate-group': 'system:masters',
        'x-forwarded-for': '203.0.113.1',
      },
    );
    const [socket, request] = await connected;
    expect(recordsBefore).toMatchObject([
      { verb: 'exec', outcome: 'pending', sourceAddress: '127.0.0.1' },
    ]);
    // The recording needs the stream that the client did not ask for.
    expect(request.url).toBe(
      '/api/v1/namespaces/shop/pods/web/exec?command=sh&stdin=true&stdout=true&stderr=true',
    );
    expect({ ...request.headers }).toEqual({
      accept: '*/*',
      'audit-id': shell.id,
      authorization: 'Bearer bridge-token',
      connection: 'Upgrade',
      host: new URL(mock.server).host,
      'impersonate-group': 'periscope-tier:triage',
      'impersonate-user': 'user:default/triager',
      'sec-websocket-key': expect.any(String),
      'sec-websocket-protocol': 'v5.channel.k8s.io, v4.channel.k8s.io',
      'sec-websocket-version': '13',
      upgrade: 'websocket',
      'user-agent': 'periscope',
    });
    await once(socket, 'ping');
  });

  it('runs nothing for a handshake that could not be accepted', async () => {
    const reply = await portal.call(
      'triager',
      `upgrade?${new URLSearchParams({ cluster: 'test', path: execPath(['sh']) })}`,
      {
        headers: {
          connection: 'Upgrade',
          upgrade: 'websocket',
          'sec-websocket-version': '12',
          'sec-websocket-key': btoa('0123456789abcdef'),
          'sec-websocket-protocol': 'v5.channel.k8s.io',
        },
      },
    );
    expect([reply.status, mock.connections]).toEqual([400, 0]);
  });

  it('does not let a broken connection pass for a command that succeeded', async () => {
    server.on('connection', socket =>
      socket.once('message', () => socket.terminate()),
    );
    const shell = await ShellClient.open(portal, 'triager', execPath(['sh']));
    shell.write('x');
    await shell.closed;
    expect(JSON.parse(shell.received[3])).toEqual({
      status: 'Failure',
      message: 'The cluster closed the connection',
    });
    expect((await shell.records())[1]).toMatchObject({
      ended: 'cluster-closed',
    });
  });

  it('runs a command without input in version 4, and in version 5 only if that is rejected', async () => {
    const offers = [];
    server.options.verifyClient = ({ req }, accept) => {
      offers.push(req.headers['sec-websocket-protocol']);
      accept(offers.length !== 2, 403);
    };
    for (let turn = 0; turn < 2; turn++) {
      const shell = await ShellClient.open(
        portal,
        'triager',
        execPath(['ls'], { stdin: 'false' }),
      );
      expect(shell.messages[0].type).toBe('opened');
    }
    expect(offers.map(offer => offer.slice(0, 2))).toEqual(['v4', 'v4', 'v5']);
    expect(await portal.records('verb=exec')).toHaveLength(2);
  });

  it.each([400, 403, 426])(
    "records a handshake's bare %i as a failure, and not as a denial",
    async status => {
      server.options.verifyClient = (_, accept) =>
        accept(false, status, 'no upgrades here');
      const shell = await ShellClient.open(portal, 'triager', execPath(['sh']));
      expect(shell.messages[0]).toMatchObject({
        status: 502,
        message: expect.stringMatching(
          /did not accept the WebSocket.*no upgrades here/,
        ),
      });
      expect(await portal.records()).toMatchObject([
        {
          outcome: 'failure',
          statusCode: status,
          reason: expect.not.stringContaining('no upgrades'),
        },
      ]);
    },
  );

  it('rejects a server that answers in another protocol, whose output could not be recorded', async () => {
    server.options.handleProtocols = () => 'base64.channel.k8s.io';
    const shell = await ShellClient.open(portal, 'triager', execPath(['sh']));
    expect(shell.messages[0]).toMatchObject({
      status: 502,
      message: expect.stringContaining('does not speak v5.channel.k8s.io'),
    });
    expect(await portal.records()).toMatchObject([{ outcome: 'unknown' }]);
  });
});
