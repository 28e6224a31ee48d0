import { logPlaceOf } from '@periscope/plugin-periscope-common';
import { describeWith, waitFor } from '@periscope/sandbox';
import { writeFile } from 'node:fs/promises';
import { clusterEntity, service, user } from '../../__testUtils__/entities';
import { LiveClient, tokenOf } from '../../__testUtils__/LiveClient';
import { containers, pod, workload } from '../../__testUtils__/manifests';
import { collectEvents, startQuietPod } from '../../__testUtils__/podLogs';
import { startFront } from '../../__testUtils__/startFront';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { logTimeOf } from './logTime';

const at = (seconds, nanos = 0) =>
  `${logTimeOf(Date.parse('2026-03-05T10:00:00Z') + seconds * 1000).slice(0, 20)}${String(nanos).padStart(9, '0')}Z`;
const now = () => logTimeOf(Date.now());
const linesOf = events => events.filter(event => !event.notice);
const messagesOf = events => linesOf(events).map(({ message }) => message);
const noticesOf = (events, kind) =>
  events.filter(({ notice }) => notice === kind);
const parse = ({ text }) =>
  text
    .split('\n')
    .filter(Boolean)
    .map(line => JSON.parse(line));

describeWith(['cluster'], 'logs', () => {
  const env = useSandboxPortal({ ownCluster: true });
  const kubectl = (...args) => env.cluster.admin.kubectl(['-n=shop', ...args]);
  const start = (name, app = name) => startQuietPod(env.cluster, name, { app });
  const get = (query, as = 'reader') =>
    env.portal.call(as, `clusters/test/logs?namespace=shop&${query}`);
  const read = async query => parse(await get(query));
  const subject = app => ({
    cluster: 'test',
    namespace: 'shop',
    selector: `app=${app}`,
  });
  const page = async (app, query) =>
    parse(
      await env.portal.call('reader', 'logs', {
        body: { subject: subject(app), query },
      }),
    );
  const until = (what, check) =>
    waitFor(what, async () => check(), { timeoutMs: 45_000 });

  const open = [];
  async function follow(app, query = {}, portal = env.portal, as = 'reader') {
    const response = await portal.stream(as, 'logs', {
      body: { subject: subject(app), query: { follow: true, ...query } },
    });
    open.push(response);
    const events = collectEvents(response);
    await until('the backlog', () => noticesOf(events, 'ready').length);
    return events;
  }
  afterEach(() => open.splice(0).forEach(response => response.destroy()));

  it('shows long, broken and unfinished lines, and marks one past 1 MiB', async () => {
    const log = await start('odd');
    const long = `${'x'.repeat(16 * 1024 - 1)}😀${'y'.repeat(200_000)}`;
    await log.write(at(1), long);
    await log.write(at(2), Buffer.from([0x61, 0xff, 0x62]));
    await log.write(at(3), 'z'.repeat(1024 * 1024 + 1));
    await log.write(at(4), 'no newline', false);

    const whole = await read('pod=odd');
    expect(whole[0]).toEqual({
      time: at(1),
      cluster: 'test',
      namespace: 'shop',
      pod: 'odd',
      container: 'idle',
      message: long,
    });
    expect(whole.slice(1)).toMatchObject([
      { message: 'a\uFFFDb' },
      { message: 'z'.repeat(1024 * 1024), cut: true },
      { message: 'no newline', partial: true },
    ]);
    // The kubelet's own tail would begin in the middle of the third.
    expect(await read('pod=odd&tail=2')).toEqual(whole.slice(2));
    expect((await get('pod=odd&head=2&format=text')).text).toBe(
      `${at(1)} test/shop/odd/idle ${long}\n${at(2)} test/shop/odd/idle a\uFFFDb\n`,
    );
  });

  describe('of two pods', () => {
    const expected = [];

    beforeAll(async () => {
      const logs = await Promise.all([
        start('two-a', 'two'),
        start('two-b', 'two'),
      ]);
      const own = [[], []];
      for (let second = 0; second < 150; second++) {
        // 400 microseconds apart, the second pod first; and then three lines that nothing tells apart.
        own[1].push([at(second, 100_000), `b ${second}`]);
        own[0].push(...Array(3).fill([at(second, 500_000), 'same']));
        expected.push(`b ${second}`, 'same', 'same', 'same');
      }
      own[0].push([at(200), '\x1b[31mfa\x1b[1mtal\x1b[0m <b>é</b> a.c']);
      expected.push(own[0].at(-1)[1]);
      await Promise.all(logs.map((log, index) => log.writeAll(own[index])));
    });

    it('merges them in order, with head, tail and a time range', async () => {
      const messages = async query =>
        messagesOf(await read(`selector=app%3Dtwo&${query}`));
      expect(await messages('')).toEqual(expected);
      expect(await messages('head=6')).toEqual(expected.slice(0, 6));
      expect(await messages('tail=7')).toEqual(expected.slice(-7));
      expect(await messages('tail=0')).toEqual([]);
      expect(
        await messages(`since=${at(3, 100_001)}&until=${at(4, 100_000)}`),
      ).toEqual(['same', 'same', 'same', 'b 4']);
      expect(await messages(`until=${at(4, 100_000)}&tail=2`)).toEqual([
        'same',
        'b 4',
      ]);
      expect(await messages('pod=two-b&container=idle&head=2')).toEqual([
        'b 0',
        'b 1',
      ]);
      expect(await messages('node=nowhere')).toEqual([]);
    });

    it('scrolls back and forth through them, with no line twice or missing', async () => {
      let lines = [];
      for (let hasMore = true; hasMore;) {
        const events = await page('two', {
          tail: 74,
          before: lines[0] && logPlaceOf(lines[0]),
        });
        lines = [...linesOf(events), ...lines];
        [{ hasMore }] = noticesOf(events, 'ready');
      }
      expect(messagesOf(lines)).toEqual(expected);

      const forth = [];
      for (let hasMore = true; hasMore;) {
        const resume = [
          ...new Map(forth.map(line => [line.pod, logPlaceOf(line)])).values(),
        ];
        const events = await page('two', { head: 74, resume });
        forth.push(...linesOf(events));
        [{ hasMore }] = noticesOf(events, 'ready');
        expect(noticesOf(events, 'gap')).toEqual([]);
      }
      expect(forth).toEqual(lines);
    });

    it('searches the plain text, literally or by a pattern that cannot take long', async () => {
      const matches = async query =>
        (await read(`selector=app%3Dtwo&${query}`)).map(line => line.matches);
      expect(await matches('grep=fatal')).toEqual([[[0, 5]]]);
      expect(await matches('grep=31m')).toEqual([]);
      expect(await matches('grep=.')).toEqual([[[16, 17]]]);
      expect(await matches('grep=%3CB%3E%C3%89&ignoreCase=true')).toEqual([
        [[6, 10]],
      ]);
      expect(await matches('grep=^b+1[01]$&regex=true&tail=1')).toEqual([
        [[0, 4]],
      ]);
      expect((await get('pod=odd&regex=true&grep=(x%2B)%2Bq')).text).toBe('');
    });

    it("gives each container's last line time, and leaves one record under the service", async () => {
      env.portal.entities.push(
        service('two', { 'backstage.io/kubernetes-label-selector': 'app=two' }),
      );
      const [{ sources }] = noticesOf(
        await page('two', { tail: 1, grep: 'fatal' }),
        'sources',
      );
      expect(sources).toMatchObject([
        { pod: 'two-a', lastTime: at(200), state: 'running' },
        { pod: 'two-b', lastTime: at(149, 100_000) },
      ]);

      await get('selector=app%3Dtwo&tail=500', 'triager');
      const records = await env.portal.records('actor=triager&entityRef=two');
      expect(records).toMatchObject([
        { verb: 'logs', outcome: 'success', namespace: 'shop' },
      ]);
      await until("the API server's log", async () =>
        (await env.cluster.auditLog()).some(
          ({ auditID, objectRef }) =>
            auditID === records[0].requestId && objectRef.name === 'two-b',
        ),
      );
    });

    it('needs permission only for pods and their logs, and says which one is missing', async () => {
      const portal = await env.startPortal({
        authorization: { mode: 'raw', groupTiers: undefined },
        entities: [
          user('bare'),
          service('bare', {
            'backstage.io/kubernetes-label-selector': 'app=two',
            'backstage.io/kubernetes-namespace': 'shop',
          }),
        ],
      });
      const allow = async (name, ...rule) => {
        await kubectl('create', 'role', name, ...rule);
        await kubectl(
          'create',
          'rolebinding',
          name,
          `--role=${name}`,
          '--user=user:default/bare',
        );
      };
      const ask = () =>
        portal.call('bare', 'entities/component/default/bare/logs?tail=1');

      await allow('pods', '--verb=list', '--resource=pods');
      const denied = await ask();
      expect([denied.status, denied.json.error.message]).toEqual([
        403,
        expect.stringContaining('get pods/log'),
      ]);
      expect(
        new Set(
          (await portal.records('actor=bare')).map(
            r => `${r.verb} ${r.outcome}`,
          ),
        ),
      ).toEqual(new Set(['logs denied']));
      await allow('logs', '--verb=get', '--resource=pods/log');
      expect(messagesOf(parse(await ask()))).toEqual(expected.slice(-1));
    });
  });

  it.each([
    ['regex=true&grep=(%3F%3Da)', 'no look-around'],
    ['regex=true&grep=(a{30}){30}', 'too large'],
    ['head=1&tail=1', 'not both'],
    ['follow=true&until=1m', 'no end'],
    ['since=yesterday', 'query.since: expected a time'],
    ['selector=a%3D%3D%3Db', 'not a label selector'],
    ['pod=../x', 'query.pod: expected a Kubernetes name'],
    ['tail=10001', 'query.tail: Too big'],
  ])('names what is wrong with %s', async (query, message) => {
    const reply = await get(query);
    expect([reply.status, reply.json.error.message]).toEqual([
      400,
      expect.stringContaining(message),
    ]);
  });

  it('reads nothing for a user without a tier, or without a record', async () => {
    expect((await get('pod=odd', 'outsider')).status).toBe(403);
    expect(await env.portal.records('actor=outsider')).toMatchObject([
      { verb: 'logs', outcome: 'denied', name: 'odd' },
    ]);
    await env.portal.knex.schema.renameTable('audit_entries', 'away');
    const reply = await get('pod=odd');
    await env.portal.knex.schema.renameTable('away', 'audit_entries');
    expect(reply.status).toBe(503);
  });

  it('follows through restarts, and takes in a new pod, its init container, and one that cannot start', async () => {
    const events = await follow('busy', { tail: 10 });
    await env.cluster.admin.apply(
      pod(
        'crasher',
        {
          initContainers: containers('task'),
          containers: containers('crashloop'),
        },
        { app: 'busy' },
      ),
      pod('stuck', { containers: containers('missing') }, { app: 'busy' }),
    );
    const run = ['starting worker', 'fatal: the setting QUEUE_URL is missing'];
    await until('three runs', () => messagesOf(events).length >= 8);
    expect(messagesOf(events)).toEqual([
      'task started',
      'task finished',
      ...run,
      ...run,
      ...run,
    ]);
    expect([
      ...noticesOf(events, 'gap'),
      ...noticesOf(events, 'error'),
    ]).toEqual([]);
    expect(messagesOf(await read('pod=crasher&previous=true'))).toEqual(run);
    const both = linesOf(
      await read('pod=crasher&container=crashloop&previous=include'),
    );
    expect(new Set(both.map(({ time }) => time)).size).toBe(both.length);
  });

  it("finds a workload's pods, and a service's through their owner, past a dead cluster", async () => {
    const owner = workload('Deployment', 'owned', { app: 'owner' });
    owner.spec.selector.matchLabels = { only: 'theirs' };
    owner.spec.template = {
      metadata: { labels: { only: 'theirs' } },
      spec: { containers: containers('web') },
    };
    await env.cluster.admin.apply(owner);
    await kubectl('rollout', 'status', 'deploy/owned');
    expect(
      (await read('workload=Deployment/owned&head=1'))[0].message,
    ).toContain('listening');

    const dead = { server: 'https://127.0.0.1:1' };
    const portal = await env.startPortal({
      entities: [
        clusterEntity('dead', dead),
        service('owner', {
          'backstage.io/kubernetes-label-selector': 'app=owner',
        }),
      ],
      credentials: [
        {
          tokenFile: env.tokenFile,
          servers: [env.cluster.server, dead.server],
        },
      ],
    });
    const events = parse(
      await portal.call(
        'reader',
        'entities/component/default/owner/logs?head=1',
      ),
    );
    expect(events).toMatchObject([
      { notice: 'error', cluster: 'dead' },
      { cluster: 'test', message: expect.stringContaining('listening') },
    ]);
  });

  it('neither repeats nor loses a line when its connections are cut, and marks a rotation that it missed', async () => {
    const [log, other] = await Promise.all([
      start('cut-a', 'cut'),
      start('cut-b', 'cut'),
    ]);
    const front = await startFront(env, { accepts: () => true });
    const portal = await env.startPortal({
      credentials: [],
      clusters: [
        {
          name: 'test',
          backend: 'token',
          token: 'any',
          server: front.server,
          caData: env.cluster.ca,
        },
      ],
    });
    const events = await follow('cut', { tail: 0 }, portal);
    const time = now();
    await log.writeAll([
      [time, 'same'],
      [time, 'same'],
    ]);
    await until('two lines', () => linesOf(events).length === 2);

    front.cut();
    await log.write(time, 'same');
    await until('the third', () => linesOf(events).length >= 3);
    // Written in the wrong order, within the time that a line is held.
    const ms = Date.now();
    await log.write(logTimeOf(ms + 1), 'later');
    await other.write(logTimeOf(ms), 'earlier');
    await until('both', () => linesOf(events).length >= 5);
    expect(messagesOf(events)).toEqual([
      'same',
      'same',
      'same',
      'earlier',
      'later',
    ]);
    expect(noticesOf(events, 'gap')).toEqual([]);

    front.cut();
    await writeFile(log.file, `${now()} stdout F rotated\n`);
    await until('the new file', () => messagesOf(events).includes('rotated'));
    expect(noticesOf(events, 'gap')).toMatchObject([{ pod: 'cut-a' }]);
    front.stop();
  });

  it('follows on the live socket, from where another left off, until the tier is lost', async () => {
    const log = await start('live');
    const portal = await env.startPortal({
      entities: [user('leaver', 'viewers')],
    });
    await log.writeAll(Array(3).fill([at(1), 'same']));
    const client = await LiveClient.open(portal, tokenOf('leaver'));
    const resume = [{ time: at(1), source: 'test/shop/live/idle', repeat: 1 }];
    client.send({
      type: 'logs',
      id: 1,
      subject: subject('live'),
      query: { follow: true, resume },
    });
    client.send({
      type: 'logs',
      id: 2,
      subject: subject('live'),
      query: { tail: -1 },
    });
    const events = () =>
      client.messages.flatMap(message => message.events ?? []);
    const errorOf = id =>
      client.messages.find(
        message => message.type === 'error' && message.id === id,
      );

    await log.write(now(), 'new');
    await until('the lines', () => messagesOf(events()).includes('new'));
    expect(linesOf(events())).toMatchObject([
      { message: 'same', repeat: 2 },
      { message: 'new' },
    ]);
    expect(errorOf(2)).toMatchObject({
      status: 400,
      message: expect.stringContaining('query.tail'),
    });

    portal.entities = portal.entities.filter(
      ({ metadata }) => metadata.name !== 'leaver',
    );
    await waitFor('the denial', async () => errorOf(1)?.status === 403, {
      timeoutMs: 60_000,
    });
    client.socket.close();
    const streams = () =>
      portal.measured
        .filter(({ name }) => name.endsWith('streams'))
        .reduce((sum, { value }) => sum + value, 0);
    await until('every stream to close', () => streams() === 0);
  });
});
