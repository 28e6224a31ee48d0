import { mockCredentials } from '@backstage/backend-test-utils';
import {
  cachedBinaries,
  capture,
  CertificateAuthority,
  ChildProgram,
  describeWith,
  freePort,
  installAgent,
  LocalAgent,
  repoPath,
  startPostgres,
  waitFor,
} from '@periscope/sandbox';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer as createProxy } from 'node:http';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream';
import { text } from 'node:stream/consumers';
import { createServer as createTlsServer } from 'node:tls';
import { configMap, containers, pod } from '../../__testUtils__/manifests';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { startBalancer } from '../../__testUtils__/startBalancer';
import { TestPortal } from '../../__testUtils__/TestPortal';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const CONFIG_MAPS = '/api/v1/namespaces/shop/configmaps';
const RECOVERY = { timeoutMs: 30_000 };

describeWith(['cluster', 'postgres'], 'two replicas and an agent', () => {
  const env = useSandboxPortal({ route: 'direct', ownCluster: true });
  const agents: LocalAgent[] = [];
  let postgres;
  let options;
  let balancer;
  let portal: TestPortal;
  let otherPort;
  let other: ChildProgram;

  const kubectl = (...args) =>
    env.cluster.admin.kubectl(['-n=periscope', ...args]);
  const read = port =>
    fetch(
      `http://127.0.0.1:${port}/api/periscope/clusters/test/proxy${CONFIG_MAPS}?limit=1`,
      {
        headers: {
          authorization: mockCredentials.user.header('user:default/reader'),
        },
      },
    );
  const bothServe = () =>
    waitFor(
      'both replicas to serve',
      async () =>
        (await Promise.all([portal.port, otherPort].map(read))).every(
          ({ ok }) => ok,
        ),
      RECOVERY,
    );
  const status = async () =>
    (await portal.call('admin', 'clusters/test/agent')).json;
  const mint = async () =>
    (
      await portal.call('admin', 'clusters/test/agent/token', {
        method: 'POST',
      })
    ).json;
  const watch = () =>
    portal.stream('reader', `clusters/test/proxy${CONFIG_MAPS}?watch=true`);
  const storedKeys = async () =>
    JSON.parse(
      atob(
        await kubectl(
          'get',
          'secret/periscope-agent',
          '-o=jsonpath={.data.keys}',
        ),
      ),
    );

  async function startAgent(name, more = {}) {
    const agent = await LocalAgent.start(env.cluster, { name, ...more });
    agents.push(agent);
    return agent;
  }
  const stopAgents = () =>
    Promise.all(agents.splice(0).map(agent => agent.stop()));

  function runInShell(command) {
    return capture('sh', ['-c', command], {
      cwd: repoPath(),
      env: {
        KUBECONFIG: env.cluster.admin.kubeconfig,
        PATH: `${dirname(cachedBinaries().helm)}:${process.env.PATH}`,
      },
    });
  }

  async function startOtherReplica() {
    other = new ChildProgram(
      process.execPath,
      [
        '--require=@backstage/cli/config/nodeTransform.cjs',
        join(__dirname, '../../__testUtils__/portalProcess.ts'),
        JSON.stringify({ ...options, port: otherPort }),
      ],
      { logFile: join(env.cluster.dir, 'replica.log') },
    );
    await waitFor(
      'the other replica',
      async () => [200, 502].includes((await read(otherPort)).status),
      { signal: other.failure },
    );
  }

  beforeAll(async () => {
    postgres = await startPostgres();
    const port = await freePort();
    otherPort = await freePort();
    balancer = await startBalancer([port, otherPort]);
    options = {
      database: { client: 'pg', connection: postgres.connection },
      clusters: [{ name: 'test', backend: 'agent' }],
      agents: { portalUrl: `http://127.0.0.1:${balancer.port}` },
    };
    portal = await TestPortal.start({ ...options, port });
    await startOtherReplica();
  });
  afterAll(async () => {
    await Promise.all([stopAgents(), other?.stop('SIGKILL'), portal?.stop()]);
    balancer?.stop();
    await postgres?.stop();
  });

  it('lints both charts, and installs them under the restricted level with the command that the portal gives', async () => {
    const { admin } = env.cluster;
    await admin.helm(['lint', '--strict', repoPath('charts/periscope-rbac')]);
    await admin.helm([
      'lint',
      '--strict',
      repoPath('charts/periscope-agent'),
      '--set=portalUrl=https://backstage.example.com,cluster=test',
    ]);
    await kubectl(
      'label',
      'namespace/periscope',
      'pod-security.kubernetes.io/enforce=restricted',
    );
    await expect(kubectl('run', 'plain', '--image=shop/idle')).rejects.toThrow(
      'violates PodSecurity',
    );

    await env.installRbac();
    await runInShell((await mint()).command);
    expect(
      await kubectl(
        'rollout',
        'status',
        'deployment/periscope-agent',
        '--timeout=30s',
      ),
    ).toContain('successfully rolled out');
  });

  it('lets its ServiceAccount impersonate and keep its Secret, and nothing else', async () => {
    const listed = await kubectl(
      'auth',
      'can-i',
      '--list',
      '--no-headers',
      '--as=system:serviceaccount:periscope:periscope-agent',
    );
    const permissions = listed
      .split('\n')
      .filter(
        line =>
          /^\w/.test(line) && !/^(selfsubject|clustertrustbundles)/.test(line),
      )
      .map(line => line.replace(/ +(\[\] +)?/g, ' ').trim());
    expect(permissions.sort()).toEqual([
      'groups [periscope-tier:admin] [impersonate]',
      'groups [periscope-tier:maintain] [impersonate]',
      'groups [periscope-tier:read] [impersonate]',
      'groups [periscope-tier:triage] [impersonate]',
      'groups [periscope-tier:write] [impersonate]',
      'secrets [periscope-agent] [get update]',
      'users [] [impersonate]',
    ]);
  });

  it('enrols two agents under one key, and both replicas serve the cluster as the user', async () => {
    await Promise.all(
      ['first', 'second'].map(async name => (await startAgent(name)).ready()),
    );
    await bothServe();
    expect(await status()).toMatchObject({ state: 'connected', agents: 2 });
    expect(
      await portal.records('verb=agent-enrol&outcome=success'),
    ).toHaveLength(1);

    const write = await portal.proxy('writer', CONFIG_MAPS, {
      body: configMap('tunnelled'),
    });
    expect(await env.apiEventOf(write)).toMatchObject({
      user: { username: 'system:serviceaccount:periscope:periscope-agent' },
      impersonatedUser: {
        username: 'user:default/writer',
        groups: expect.arrayContaining(['periscope-tier:write']),
      },
    });
    expect(
      (await portal.call('reader', 'clusters/test/diagnosis')).json.ok,
    ).toBe(true);
  });

  it('goes round an agent that cannot reach the API server, with writes too', async () => {
    const front = await startBalancer([env.cluster.ports.apiServer]);
    const ailing = await startAgent('ailing', {
      env: { KUBERNETES_SERVICE_PORT: String(front.port) },
    });
    await ailing.ready();
    front.stop();
    await waitFor('the agent to say so', () => !ailing.isReady, RECOVERY);

    const writes = await Promise.all(
      [...'abcdef'].map(name =>
        portal.proxy('writer', CONFIG_MAPS, {
          body: configMap(`round-${name}`),
        }),
      ),
    );
    expect(writes.map(write => write.status)).toEqual(Array(6).fill(201));
    await agents.pop().stop();
  });

  it('fails over when one agent is killed, with no read lost', async () => {
    const reads = Array.from({ length: 40 }, () => read(otherPort));
    await agents.pop().stop();
    const answers = await Promise.all([
      ...reads,
      read(portal.port),
      read(otherPort),
    ]);
    expect(answers.filter(({ ok }) => !ok)).toEqual([]);
    await waitFor('one agent', async () => (await status()).agents === 1);
  });

  it('stalls nothing else for readers that have stalled', async () => {
    const data = { text: 'x'.repeat(1_000_000) };
    await env.cluster.admin.kubectl(
      ['create', '-f', '-'],
      JSON.stringify({
        apiVersion: 'v1',
        kind: 'List',
        items: [...'abcdefghijkl'].map(name => ({
          ...configMap(`big-${name}`),
          data,
        })),
      }),
    );
    const stalled = await Promise.all(
      Array.from({ length: 20 }, () =>
        portal.stream('reader', `clusters/test/proxy${CONFIG_MAPS}`),
      ),
    );
    for (let i = 0; i < 20; i++) {
      expect(
        (await portal.proxy('reader', `${CONFIG_MAPS}/big-a`)).json.data,
      ).toEqual(data);
    }
    expect(JSON.parse(await text(stalled.pop())).items.length).toBeGreaterThan(
      12,
    );
    stalled.forEach(response => response.destroy());
    await env.cluster.admin.kubectl(['-n=shop', 'delete', 'cm', '--all']);
  });

  it('fails a call on a link that has gone silent, and is back by itself', async () => {
    const watching = text(await watch());
    balancer.silence();
    const [write] = await Promise.all([
      portal.proxy('writer', CONFIG_MAPS, { body: configMap('unheard') }),
      expect(watching).rejects.toThrow('aborted'),
      bothServe(),
    ]);
    expect(write.json).toMatchObject({
      code: 502,
      message: expect.stringContaining('the connection to its agent was lost'),
    });
    // The portal cannot know whether it arrived.
    expect(await portal.records('name=unheard')).toMatchObject([
      { outcome: 'unknown' },
    ]);
  });

  it('goes on when a replica is killed, is not ready meanwhile, and finds it when it is back', async () => {
    await other.stop('SIGKILL');
    await waitFor('the agent to say so', () => !agents[0].isReady, RECOVERY);
    expect((await read(portal.port)).ok).toBe(true);
    await startOtherReplica();
    await bothServe();
  });

  it('finishes the records of a replica that gets SIGTERM, and closes its streams', async () => {
    await env.cluster.admin.apply(
      pod('web', { containers: containers('web') }),
    );
    await env.cluster.admin.kubectl([
      '-n=shop',
      'wait',
      'pod/web',
      '--for=condition=Ready',
    ]);
    const shell = await ShellClient.open(
      { port: otherPort },
      'writer',
      execPath(['cat']),
    );
    const url = `http://127.0.0.1:${otherPort}/api/periscope/clusters/test/proxy${CONFIG_MAPS}`;
    const headers = {
      authorization: mockCredentials.user.header('user:default/maintainer'),
      'content-type': 'application/json',
    };
    const watching = (await fetch(`${url}?watch=true`, { headers })).text();
    const writes = Array.from({ length: 30 }, (_, i) =>
      fetch(url, {
        method: 'POST',
        headers,
        body: JSON.stringify(configMap(`last-${i}`, { last: 'yes' })),
      }).catch(() => {}),
    );
    await Promise.race(writes);

    // It is killed, and has no exit code, unless it ends by itself within its grace.
    await Promise.all([
      expect(watching).rejects.toThrow('terminated'),
      shell.closed,
      other.stop('SIGTERM'),
      ...writes,
    ]);
    expect(await other.exited).toBe(0);
    expect(await shell.records(portal)).toHaveLength(2);
    const { items } = (
      await portal.proxy('reader', `${CONFIG_MAPS}?labelSelector=last`)
    ).json;
    const records = await portal.records('actor=maintainer&verb=create');
    expect(
      records.map(({ name, outcome }) => `${name} ${outcome}`).sort(),
    ).toEqual(items.map(({ metadata }) => `${metadata.name} success`).sort());
    await startOtherReplica();
    await bothServe();
  });

  it('says that the agent is gone when it is killed, and ends its watches and shells as cut off', async () => {
    const shell = await ShellClient.open(portal, 'writer', execPath(['cat']));
    shell.write('through the tunnel\n');
    await shell.sees('through the tunnel');
    const watching = text(await watch());

    await Promise.all([
      expect(watching).rejects.toThrow('aborted'),
      shell.closed,
      stopAgents(),
    ]);
    expect((await shell.records())[1].exitCode).toBeUndefined();
    const write = await portal.proxy('writer', CONFIG_MAPS, {
      body: configMap('unsent'),
    });
    expect(write.json.message).toContain('its agent is not connected');
    expect(await portal.records('name=unsent')).toMatchObject([
      { outcome: 'failure' },
    ]);
    expect(await status()).toMatchObject({
      state: 'disconnected',
      version: '0.1.0',
      lastContact: expect.any(String),
    });
  });

  it('keeps its key through an upgrade of the chart, rotates an old one, and holds the portal to the tiers of this cluster', async () => {
    const before = await storedKeys();
    await installAgent(env.cluster.admin, {
      portalUrl: options.agents.portalUrl,
      cluster: 'test',
      tiers: ['read'],
    });
    expect(await storedKeys()).toEqual(before);
    const aged = {
      current: { ...before.current, made: '2020-01-01T00:00:00Z' },
    };
    await kubectl(
      'patch',
      'secret/periscope-agent',
      `--patch=${JSON.stringify({ stringData: { keys: JSON.stringify(aged) } })}`,
    );

    await startAgent('first');
    await bothServe();
    const after = await storedKeys();
    expect(Object.keys(after)).toEqual(['current']);
    expect(after.current.pem).not.toBe(before.current.pem);
    expect(await portal.records('verb=agent-rotate')).toMatchObject([
      { outcome: 'success' },
    ]);

    const denial = 'does not allow the group periscope-tier:admin';
    expect((await portal.proxy('admin', CONFIG_MAPS)).json).toMatchObject({
      code: 403,
      message: expect.stringContaining(denial),
    });
    const { items } = (await portal.call('admin', 'clusters')).json;
    expect(items[0].message).toMatch(
      new RegExp(`${denial}.*periscope-agent chart`),
    );
  });

  it('loses both tunnels when it is revoked, and enrols again by the same command, over TLS through a proxy', async () => {
    await portal.call('admin', 'clusters/test/agent/revoke', {
      method: 'POST',
    });
    await waitFor(
      'the other replica',
      async () => !(await read(otherPort)).ok,
      RECOVERY,
    );
    await waitFor('the denial', async () =>
      (await agents[0].log()).includes('the portal rejected this agent'),
    );
    await waitFor('the agent to say so', () => !agents[0].isReady, RECOVERY);
    await stopAgents();

    const ca = await CertificateAuthority.create('ingress');
    const caFile = join(env.cluster.dir, 'ingress.crt');
    await writeFile(caFile, ca.cert);
    const splice = (socket, port) =>
      pipeline(socket, connect(port, '127.0.0.1'), socket, () => {});
    const [tlsPort, proxyPort] = [await freePort(), await freePort()];
    const asked = new Set();
    const servers = [
      createTlsServer(await ca.issue('portal'), socket =>
        splice(socket, balancer.port),
      ).listen(tlsPort, '127.0.0.1'),
      createProxy()
        .on('connect', ({ url }, socket) => {
          asked.add(url);
          socket.write('HTTP/1.1 200 OK\r\n\r\n');
          splice(socket, tlsPort);
        })
        .listen(proxyPort, '127.0.0.1'),
    ];
    try {
      await Promise.all(servers.map(server => once(server, 'listening')));
      await runInShell((await mint()).command);
      await startAgent('proxied', {
        args: [`--portal=https://localhost:${tlsPort}`],
        env: {
          https_proxy: `http://127.0.0.1:${proxyPort}`,
          npm_config_https_proxy: '',
          no_proxy: '',
          NO_PROXY: '',
          NODE_EXTRA_CA_CERTS: caFile,
        },
      });
      await bothServe();
      expect([...asked]).toEqual([`localhost:${tlsPort}`]);
      // The cluster's own choice of tiers stands.
      expect((await portal.proxy('admin', CONFIG_MAPS)).status).toBe(403);
    } finally {
      servers.forEach(server => server.close());
    }
  });
});
