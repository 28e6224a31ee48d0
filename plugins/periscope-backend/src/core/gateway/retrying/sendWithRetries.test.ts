import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocketServer } from 'ws';
import { MockCluster } from '../../../__testUtils__/MockCluster';
import { HttpsTransport } from '../../clusters/transport/HttpsTransport';
import { ClusterSession } from '../ClusterSession';
import { IdentityProofs } from '../IdentityProofs';

const POD = '/api/v1/namespaces/shop/pods/web';
const READ = { method: 'GET', path: POD };
const WRITE = { method: 'PATCH', path: POD, body: Buffer.from('{}') };
const EVICTION = { ...WRITE, method: 'POST', path: `${POD}/eviction` };
const REVIEW = {
  ...WRITE,
  method: 'POST',
  path: '/apis/authorization.k8s.io/v1/selfsubjectaccessreviews',
};

const busy =
  (retryAfter = '0') =>
  response =>
    response
      .writeHead(429, {
        'content-type': 'text/plain; charset=utf-8',
        ...(retryAfter && { 'retry-after': retryAfter }),
      })
      .end('Too many requests, please try again later.\n');
const status = (code: number, message: string) => response =>
  response
    .writeHead(code, { 'content-type': 'application/json', 'retry-after': '0' })
    .end(JSON.stringify({ kind: 'Status', code, message }));
const cut = response => response.destroy();

jest.setTimeout(30_000);

// Answers that a real API server does not give on cue.
describe('retries', () => {
  let mock;
  let count = 0;
  const sessionOf = (user: string, proofs?: IdentityProofs) =>
    new ClusterSession(
      { name: 'test', endpoint: { credential: {} } },
      `user:default/${user}`,
      { mode: 'raw', groups: [] },
      new HttpsTransport({
        connect: async () => ({ server: mock.server, ca: mock.ca }),
        forget() {},
      }),
      { called() {}, streaming() {} },
      proofs,
    );
  /** Each request gets the next answer, and then 200. A new user has no throttle. */
  const answering = (answers, proofs?: IdentityProofs) => {
    mock.requests.length = 0;
    mock.answer = (_, response) =>
      answers.length > 0 ? answers.shift()(response) : response.end('{}');
    return sessionOf(`user-${++count}`, proofs);
  };
  beforeAll(async () => {
    mock = await MockCluster.start();
  });
  afterEach(() => {
    mock.confirmsIdentity = true;
  });
  afterAll(() => mock.stop());

  const etcd = status(500, 'The update operation could not be completed');
  const stopping = status(503, 'apiserver is shutting down');
  const budget = status(429, "It would violate the pod's disruption budget.");
  it.each([
    ['a read after 429', READ, busy(), 2],
    ['a watch after 429', { ...READ, isWatch: true }, busy(), 2],
    ['a write after 429', WRITE, busy(), 2],
    ['an eviction that flow control rejects', EVICTION, busy(), 2],
    ['an eviction that a budget rejects', EVICTION, budget, 1],
    ["kubectl's call", { ...READ, isRelayed: true }, busy(), 1],
    ["a call to a node's reader", { ...READ, node: 'a' }, busy(), 1],
    ['a read after 429 without Retry-After', READ, busy(''), 1],
    ['a read after a date', READ, busy('Fri, 01 Jan 2100 00:00:00 GMT'), 1],
    ['a read after a timeout of etcd', READ, etcd, 2],
    ['a review after a timeout of etcd', REVIEW, etcd, 2],
    ['a write after a timeout of etcd', WRITE, etcd, 1],
    ['a write to a server that is stopping', WRITE, stopping, 2],
    ["a write after a gateway's 503", WRITE, status(503, 'reset'), 1],
    ['a read whose connection is cut', READ, cut, 2],
    ['a review whose connection is cut', REVIEW, cut, 2],
    ['a write whose connection is cut', WRITE, cut, 1],
  ])('of %s', async (_, call, first, attempts) => {
    const answer = await answering([first])
      .send(call, 'the-record')
      .catch(error => error);
    expect(answer.status === 200).toBe(attempts > 1);
    expect(mock.requests.map(({ headers }) => headers['audit-id'])).toEqual(
      Array(attempts).fill('the-record'),
    );
  });

  it('wait as long as the server asks', async () => {
    const startedAt = performance.now();
    await answering([busy('1')]).json(READ);
    expect(performance.now() - startedAt).toBeGreaterThan(995);
  });

  it.each([
    ['after ten', () => ({}), '0', 11],
    ['before too long a wait', () => ({}), '32', 1],
    [
      'before a wait that the call cannot afford',
      () => ({ retryWithinMs: 900 }),
      '1',
      1,
    ],
    ['with the signal', () => ({ signal: AbortSignal.timeout(1000) }), '20', 1],
  ])(
    'end %s, and say that the cluster is busy',
    async (_, more, wait, attempts) => {
      const session = answering(Array(20).fill(busy(wait)));
      await expect(session.json({ ...READ, ...more() })).rejects.toMatchObject({
        statusCode: 429,
        message: expect.stringMatching(/^test is busy/),
      });
      expect(mock.requests).toHaveLength(attempts);
    },
  );

  it('end after three cuts, with their cause', async () => {
    await expect(answering(Array(9).fill(cut)).json(READ)).rejects.toThrow(
      'ECONNRESET',
    );
    expect(mock.requests).toHaveLength(4);
  });

  it("keep a budget's words, and those of a cache that cannot start", async () => {
    await expect(answering([budget]).json(EVICTION)).rejects.toThrow(
      'test answered 429: It would violate',
    );
    const starting = status(429, 'storage is (re)initializing');
    await expect(
      answering(Array(11).fill(starting)).json(READ),
    ).rejects.toThrow('test is busy (storage is (re)initializing)');
  });

  it("cover the proof of identity, whose last 429 is the call's answer", async () => {
    mock.confirmsIdentity = false;
    const session = answering([busy(), busy('32')], new IdentityProofs());
    const answer = await session.send({ ...WRITE, isRelayed: true });
    expect([answer.status, answer.headers['retry-after']]).toEqual([
      429,
      ['1'],
    ]);
    expect(await text(answer.body)).toContain('test is busy');
    expect(mock.requests.map(({ url }) => url.split('/').at(-1))).toEqual(
      Array(2).fill('selfsubjectreviews'),
    );
  });

  it('cover an upgrade', async () => {
    const sockets = new WebSocketServer({ noServer: true });
    const accepts = (request, socket, head) =>
      sockets.handleUpgrade(request, socket, head, opened => opened.close());
    const session = answering([
      response => {
        mock.https.once('upgrade', accepts);
        busy()(response);
      },
    ]);
    const answer = await session.upgrade(
      { method: 'GET', path: `${POD}/exec` },
      'v5.channel.k8s.io',
      'the-record',
    );
    answer.socket?.terminate();
    expect(answer.status).toBe(101);
  });

  it('are followed by two calls at a time for that user, and for no other', async () => {
    const mostAtOnce = async session => {
      let [open, most] = [0, 0];
      mock.answer = async (_, response) => {
        most = Math.max(most, ++open);
        await sleep(200);
        open--;
        response.end('{}');
      };
      await Promise.all(Array.from({ length: 6 }, () => session.json(READ)));
      return most;
    };
    const session = answering([busy()]);
    await session.json(READ);
    expect(await mostAtOnce(session)).toBe(2);
    expect(await mostAtOnce(sessionOf('other'))).toBeGreaterThan(2);
  });
});
