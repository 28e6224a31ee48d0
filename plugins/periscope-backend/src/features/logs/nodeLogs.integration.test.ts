import { logPlaceOf } from '@periscope/plugin-periscope-common';
import {
  describeWith,
  LocalReaders,
  repoPath,
  waitFor,
} from '@periscope/sandbox';
import fc from 'fast-check';
import { once } from 'node:events';
import * as fs from 'node:fs/promises';
import { get } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { containers, pod } from '../../__testUtils__/manifests';
import { collectEvents } from '../../__testUtils__/podLogs';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { logTimeOf } from './logTime';

const READERS = 'periscope-agent-node-logs';
const at = ms => logTimeOf(Date.parse('2026-03-05T10:00:00Z') + ms);
const linesOf = events => events.filter(event => !event.notice);
const messagesOf = events => linesOf(events).map(({ message }) => message);
const troubleIn = events => events.filter(({ text }) => text);
const sourcesOf = events => events.findLast(e => e.sources).sources;
const until = (what, check) => waitFor(what, check, { timeoutMs: 20_000 });

describeWith(['cluster'], 'logs that are read on their nodes', () => {
  const env = useSandboxPortal({
    route: 'tunnelled',
    agentValues: { nodeLogs: LocalReaders.VALUES },
  });
  const kubectl = (line, input) =>
    env.cluster.admin.kubectl(line.split(' '), input);
  const files = {};
  const streams = [];
  let readers;
  let direct;

  const bodyOf = (app, query) => ({
    subject: { cluster: 'test', namespace: 'shop', selector: `app=${app}` },
    query,
  });
  async function read(app, query = {}, portal = env.portal) {
    const body = bodyOf(app, query);
    const { text } = await portal.call('reader', 'logs', { body });
    return text.trim().split('\n').map(JSON.parse);
  }
  async function follow(app, query = {}) {
    const body = bodyOf(app, { follow: true, ...query });
    streams.push(await env.portal.stream('reader', 'logs', { body }));
    const events = collectEvents(streams.at(-1));
    await until('the backlog', () => events.some(e => e.notice === 'ready'));
    return events;
  }
  const apiReads = async () =>
    (await env.cluster.auditLog()).filter(
      ({ objectRef, user }) =>
        objectRef?.subresource === 'log' && user.username.endsWith('-agent'),
    );
  const on = (node, name, app, image = 'idle', spec = {}) =>
    pod(
      name,
      { containers: containers(image), nodeName: `test-node-${node}`, ...spec },
      { app },
    );

  beforeAll(async () => {
    const quiet = [
      on(1, 'pair-a', 'pair'),
      on(2, 'pair-b', 'pair'),
      on(1, 'turning', 'turning'),
      on(1, 'leaving', 'leaving'),
    ];
    await env.cluster.admin.apply(...quiet);
    [readers, direct] = await Promise.all([
      LocalReaders.start(env.cluster),
      env.startPortal(),
      kubectl('-n=shop wait pod --all --for=condition=Ready'),
    ]);
    for (const { name } of quiet.map(({ metadata }) => metadata)) {
      [files[name]] = await Array.fromAsync(
        fs.glob(`${env.cluster.dir}/nodes/*/pods/shop_${name}_*/idle/0.log`),
      );
    }

    const step = fc.record({
      ms: fc.constantFrom(0, 0, 1, 700),
      dull: fc.constantFrom(0, 0, 2, 2, 900),
      text: fc.constantFrom(
        ...['needle', 'a NEEDLE é', 'nee\x1b[1mdle', 'ne\x1b[2Jedle', 'hay'],
        ...['', '# hash', `${'x'.repeat(16 * 1024 - 3)}needle 42`],
      ),
    });
    for (const [seed, name] of ['pair-a', 'pair-b'].entries()) {
      let [ms, stored] = [0, ''];
      for (const line of await fc.sample(step, { seed, numRuns: 60 })) {
        const time = at((ms += line.ms));
        const [first, second] = line.text.match(/.{1,16384}/g) ?? [''];
        stored += second ? `${time} stdout P ${first}\n` : '';
        stored += `${time} stdout F ${second ?? first}\n`;
        for (let n = 0; n < line.dull; n++) {
          stored += `${at((ms += n % 2 ? 20 : 0))} stderr F ${'dull '.repeat(20)}\n`;
        }
      }
      await fs.writeFile(files[name], stored);
    }
  });
  afterEach(() => streams.splice(0).forEach(stream => stream.destroy()));
  afterAll(() => readers?.stop());

  it("rejects at one node's reader the token that was made for another's", async () => {
    const { items } = JSON.parse(
      await kubectl('-n=periscope get pods -l periscope.io/node-logs -o=json'),
    );
    const ca = atob(
      await kubectl(
        `-n=periscope get secret/${READERS} -o=jsonpath={.data.ca\\.crt}`,
      ),
    );
    const statusesFor = async audience => {
      const token = await kubectl(
        `-n=periscope create token periscope-agent --audience=${audience}`,
      );
      const headers = { authorization: `Bearer ${token.trim()}` };
      return Promise.all(
        items.map(async ({ spec }) => {
          const port = spec.containers[0].ports[0].hostPort;
          const asked = get({
            host: '127.0.0.1',
            port,
            servername: 'periscope-node-logs',
            ca,
            headers,
            agent: false,
          });
          const [response] = await once(asked, 'response');
          return response.resume().statusCode === 401 ? 'rejected' : 'taken';
        }),
      );
    };
    expect(await statusesFor('periscope-node-logs/test-node-1')).toEqual([
      'taken',
      'rejected',
    ]);
    expect(await statusesFor('periscope-node-logs')).toEqual([
      'rejected',
      'rejected',
    ]);
  });

  it('gives the lines that the API does, for any search, range and page', async () => {
    const search = fc.constantFrom(
      { grep: 'needle' },
      { grep: 'Needle É', ignoreCase: true },
      { grep: '^ne+dle$|\\d\\d', regex: true },
      { grep: '^$', regex: true },
      { grep: 'nowhere' },
      {},
    );
    const range = fc.constantFrom(
      {},
      { since: at(30_001) },
      { until: at(60_000) },
    );
    const count = fc.constantFrom({}, { head: 9 }, { tail: 9 });
    let found = 0;
    await fc.assert(
      fc.asyncProperty(search, range, count, async (...parts) => {
        const query = Object.assign({}, ...parts);
        const ours = await read('pair', query);
        expect(troubleIn(ours)).toEqual([]);
        expect(linesOf(ours)).toEqual(
          linesOf(await read('pair', query, direct)),
        );
        found += linesOf(ours).length;
      }),
      { seed: 10, numRuns: 12, endOnFailure: true },
    );
    expect(found).toBeGreaterThan(100);

    const matches = linesOf(await read('pair', { grep: 'needle' }));
    const index = matches.findIndex((line, n) => n > 5 && line.repeat);
    const place = logPlaceOf(matches[index]);
    expect(
      linesOf(await read('pair', { grep: 'needle', tail: 5, before: place })),
    ).toEqual(matches.slice(index - 5, index));
    const rest = { grep: 'needle', pod: matches[index].pod, resume: [place] };
    const resumed = await read('pair', rest);
    expect(troubleIn(resumed)).toEqual([]);
    expect(linesOf(resumed)).toEqual(
      matches.slice(index + 1).filter(line => line.pod === rest.pod),
    );
    expect(await apiReads()).toEqual([]);
  });

  it('tells each log’s size and last time, under one record', async () => {
    const before = await env.portal.records('verb=logs');
    const [source] = sourcesOf(await read('pair', { head: 1 }));
    const stored = await fs.readFile(files[source.pod]);
    expect(source.onNode).toEqual({
      bytes: stored.length,
      lastTime: `${stored}`.split('\n').at(-2).slice(0, 30),
    });
    const after = await env.portal.records('verb=logs');
    expect(after.slice(0, -before.length)).toMatchObject([
      { outcome: 'success', namespace: 'shop' },
    ]);
  });

  it('loses and repeats nothing while a followed log is rotated and compressed, and reads it all again', async () => {
    const file = files.turning;
    const [all, some] = await Promise.all([
      follow('turning'),
      follow('turning', { grep: '7', tail: 10 }),
    ]);
    const written = [];
    for (let round = 1; round <= 4; round++) {
      for (let batch = 0; batch < 10; batch++) {
        const time = logTimeOf(Date.now());
        const texts = [0, 1, 2].map(n => `line ${written.length + n}`);
        written.push(...texts);
        await fs.appendFile(
          file,
          texts.map(text => `${time} stdout F ${text}\n`).join(''),
        );
        await sleep(10);
      }
      if (round > 1) {
        const old = `${file}.20260305-10000${round - 1}`;
        await fs.writeFile(`${old}.tmp`, gzipSync(await fs.readFile(old)));
        await fs.rename(`${old}.tmp`, `${old}.gz`);
        await fs.rm(old);
      }
      await fs.rename(file, `${file}.20260305-10000${round}`);
      await fs.writeFile(file, '');
    }
    await until('the last lines', () =>
      [all, some].every(events => messagesOf(events).includes('line 117')),
    );
    expect(messagesOf(all)).toEqual(written);
    expect(linesOf(some)).toMatchObject(
      linesOf(all).filter(({ message }) => message.includes('7')),
    );
    expect(troubleIn([...all, ...some])).toEqual([]);
    expect(linesOf(await read('turning'))).toEqual(linesOf(all));
  });

  it('follows through a restart, and to the unfinished last line of a pod that goes', async () => {
    const [crashing, leaving] = await Promise.all([
      follow('crashing'),
      follow('leaving'),
    ]);
    const time = logTimeOf(Date.now());
    await fs.appendFile(files.leaving, `${time} stdout P last words\n`);
    await env.cluster.admin.apply(on(2, 'crashing', 'crashing', 'crashloop'));
    await kubectl('-n=shop delete pod/leaving --wait=false');
    await until('two runs', () => linesOf(crashing).length >= 4);
    await until('the last words', () => linesOf(leaving).length);
    expect(messagesOf(crashing).map(text => text.slice(0, 5))).toEqual([
      'start',
      'fatal',
      'start',
      'fatal',
    ]);
    expect(linesOf(leaving)).toMatchObject([
      { message: 'last words', partial: true },
    ]);
    expect(troubleIn([...crashing, ...leaving])).toEqual([]);

    await until('the back-off', async () =>
      (await kubectl('-n=shop get pod/crashing')).includes('CrashLoopBackOff'),
    );
    const previous = await read('crashing', { previous: true });
    expect(sourcesOf(previous)[0].onNode).toBeDefined();
    expect(linesOf(previous)).toEqual(linesOf(crashing).slice(2));
    expect(linesOf(previous)).toEqual(
      linesOf(await read('crashing', { previous: true }, direct)),
    );
  });

  it('takes a reader’s denial as final, and has it on record', async () => {
    const { admin } = env.cluster;
    await kubectl('create namespace closed');
    await kubectl('-n=closed create role pods --verb=list --resource=pods');
    await kubectl(
      '-n=closed create rolebinding pods --role=pods --group=periscope-tier:read',
    );
    await admin.kubectl(['-n=closed', 'run', 'shut', '--image=idle']);
    await kubectl('-n=closed wait pod/shut --for=condition=Ready');
    await env.installRbac({ 'tiers.read.namespaces': ['shop'] });

    const reply = await env.portal.call(
      'reader',
      'clusters/test/logs?namespace=closed',
    );
    expect(reply.status).toBe(403);
    expect(reply.text).toContain('may not get pods/log in closed');
    expect(await env.portal.records('namespace=closed')).toMatchObject([
      { verb: 'logs', outcome: 'denied' },
    ]);
    expect(
      (await apiReads()).filter(e => e.objectRef.namespace === 'closed'),
    ).toEqual([]);
  });

  it('goes on through the API, for that node alone, when a reader dies or is taken away', async () => {
    const query = { grep: 'needle', tail: 3 };
    const events = await follow('pair', query);
    const whereRead = from =>
      Object.fromEntries(sourcesOf(from).map(s => [s.pod, Boolean(s.onNode)]));
    expect(whereRead(events)).toEqual({ 'pair-a': true, 'pair-b': true });
    const say = text =>
      fs.appendFile(
        files['pair-b'],
        `${logTimeOf(Date.now())} stdout F ${text}\n`,
      );

    await say('needle before');
    await say('hay');
    await until('a line', () => linesOf(events).length === 4);
    await readers.programs.get('test-node-2').stop('SIGKILL');
    await say('needle after');
    await until('the API', () => !whereRead(events)['pair-b']);
    await until('another line', () => linesOf(events).length >= 5);
    expect(messagesOf(events).slice(3)).toEqual([
      'needle before',
      'needle after',
    ]);
    expect(troubleIn(events)).toEqual([]);

    await kubectl(`-n=periscope delete pod/${READERS}-2`);
    const mixed = await read('pair', query);
    expect(whereRead(mixed)).toEqual({ 'pair-a': true, 'pair-b': false });
    expect(linesOf(mixed)).toEqual(linesOf(await read('pair', query, direct)));
    expect(await env.portal.records('verb=logs&outcome=failure')).toEqual([]);
  });

  it('has a chart that keeps its certificate, lets a reader only review, and is restricted but for the host path', async () => {
    const { admin } = env.cluster;
    const chart = repoPath('charts/periscope-agent');
    const certificate = () =>
      kubectl(`-n=periscope get secret/${READERS} -o=jsonpath={.data}`);
    const before = await certificate();
    await admin.helm([
      ...['upgrade', 'periscope-agent', chart, '-n=periscope'],
      '--reuse-values',
    ]);
    expect(await certificate()).toBe(before);
    await admin.helm([
      ...['lint', '--strict', chart],
      '--set=portalUrl=https://backstage.example.com,cluster=test',
      '--set=nodeLogs.enabled=true,nodeLogs.dockerDir=/var/lib/docker/containers',
      '--set=nodeLogs.runAsRoot=true,nodeLogs.hostPort=9443,nodeLogs.tlsSecret=own',
    ]);

    const permissions = await kubectl(
      `-n=periscope auth can-i --list --no-headers --as=system:serviceaccount:periscope:${READERS}`,
    );
    expect(
      permissions.match(/^(?!selfsubject|clustertrust)\w\S*/gm).sort(),
    ).toEqual([
      'subjectaccessreviews.authorization.k8s.io',
      'tokenreviews.authentication.k8s.io',
    ]);

    await kubectl(
      'label ns/periscope pod-security.kubernetes.io/enforce=restricted',
    );
    const { items } = JSON.parse(
      await kubectl('-n=periscope get deployment,daemonset -o=json'),
    );
    const [agent, reader] = items.map(({ spec }) =>
      JSON.stringify({
        ...pod('tried', spec.template.spec),
        metadata: { name: 'tried', namespace: 'periscope' },
      }),
    );
    const create = 'create --dry-run=server -f -';
    expect(await kubectl(create, agent)).toContain('created');
    await expect(kubectl(create, reader)).rejects.toThrow(
      /"restricted:latest": restricted volume types \(volume "pods" uses restricted volume type "hostPath"\)$/,
    );
  });
});
