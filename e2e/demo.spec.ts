import {
  cachedBinaries,
  capture,
  Demo,
  freePort,
  isPortFree,
  repoPath,
  SandboxCluster,
} from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer, get } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { demo } from './sharedDemo';

test('each role has its tiers', async () => {
  const tiers = {};
  for (const role of 'reader triager writer maintainer admin auditor'.split(
    ' ',
  )) {
    const { items } = (await demo.call(role, 'periscope/clusters')).json;
    tiers[role] = items.map(c => `${c.name}:${c.tier}:${c.status}`).join(' ');
  }
  expect(tiers).toEqual({
    reader: 'prod:read:ok staging:read:ok',
    triager: 'prod:triage:ok staging:triage:ok',
    writer: 'prod:read:ok staging:write:ok',
    maintainer: 'prod:maintain:ok staging:maintain:ok',
    admin: 'prod:admin:ok staging:admin:ok',
    auditor: 'prod:read:ok staging:read:ok',
  });
  expect((await demo.call('outsider', 'periscope/whoami')).json).toMatchObject({
    email: 'outsider@example.com',
    tier: null,
  });
});

test('checkout is a Helm release of three revisions on both clusters', async () => {
  for (const name of ['staging', 'prod']) {
    const history = await capture(join(demo.stateDir, 'bin/helm'), [
      ...['history', 'checkout', '-n=shop', '-o=json'],
      `--kubeconfig=${join(demo.stateDir, name, 'kubeconfig')}`,
    ]);
    expect(JSON.parse(history).map(revision => revision.status)).toEqual([
      'superseded',
      'superseded',
      'deployed',
    ]);
  }
});

test('the audit history is kept in the state folder', async () => {
  const file = join(demo.stateDir, 'database/periscope.sqlite');
  expect(await readFile(file, 'latin1')).toMatch(/^SQLite format 3/);
});

test('an anonymous caller gets 401, and a service 403', async () => {
  for (const route of ['whoami', 'clusters/staging/proxy/api/v1/pods']) {
    const url = `${demo.url}/api/periscope/${route}`;
    const headers = { authorization: 'Bearer token-of-a-test-script' };
    expect((await fetch(url)).status).toBe(401);
    expect((await fetch(url, { headers })).status).toBe(403);
  }
});

test('the sign-in answers only to the host name localhost', async () => {
  const statusFor = async (host: string) => {
    const headers = { host, 'x-demo-user': 'admin' };
    const request = get(`http://127.0.0.1:${demo.port}/api/auth/demo/refresh`, {
      headers,
    });
    const [response] = await once(request, 'response');
    return response.resume().statusCode;
  };
  expect(await statusFor(`localhost:${demo.port}`)).toBe(200);
  expect(await statusFor(`localhost.example.com:${demo.port}`)).toBe(403);
});

test('an entity cannot claim to come from a trusted location', async () => {
  const { json: staging } = await demo.call(
    'outsider',
    'catalog/entities/by-name/resource/default/staging',
  );
  const { apiVersion, kind, spec, metadata } = staging;
  const copy = {
    apiVersion,
    kind,
    spec,
    metadata: { name: 'copy', annotations: metadata.annotations },
  };
  const port = await freePort();
  const server = createServer((_, response) =>
    response.end(JSON.stringify(copy)),
  ).listen(port, '127.0.0.1');
  try {
    const target = `http://127.0.0.1:${port}/copy.yaml`;
    expect(
      (
        await demo.call('outsider', 'catalog/locations', {
          type: 'url',
          target,
        })
      ).status,
    ).toBe(201);
    await expect
      .poll(async () => (await demo.call('admin', 'periscope/clusters')).json)
      .toMatchObject({
        items: [{ name: 'prod' }, { name: 'staging' }],
        problems: [
          {
            entityRef: 'resource:default/copy',
            message: expect.stringContaining(target),
          },
        ],
      });
  } finally {
    server.close();
  }
});

test('a port in use is named before anything starts', async () => {
  await expect(
    capture(repoPath('run'), ['demo', `--port=${demo.port}`]),
  ).rejects.toThrow(`Port ${demo.port} is in use`);
});

test.describe('without Go', () => {
  let dir: string;
  let own: SandboxCluster;
  let env: NodeJS.ProcessEnv;
  const demos: Demo[] = [];

  test.beforeAll(async () => {
    const binaries = cachedBinaries()!;
    dir = await mkdtemp(join(tmpdir(), 'periscope-own-'));
    own = await SandboxCluster.start({
      name: 'own',
      dir: join(dir, 'own'),
      binaries,
    });
    // Node, Yarn, kubectl and Helm, and of the system only what ./run itself uses.
    const shell = await capture('/bin/sh', [
      '-c',
      'for p in bash cat cksum dirname env sleep uname; do command -v $p; done',
    ]);
    await capture('ln', [
      '-s',
      ...shell.trim().split('\n'),
      process.execPath,
      dir,
    ]);
    env = {
      PATH: [dir, dirname(binaries.helm)].join(delimiter),
      PERISCOPE_CACHE_DIR: join(dir, 'empty-cache'),
      KUBECACHEDIR: join(dir, 'kubectl-cache'),
    };
  });

  test.afterAll(async () => {
    await own.stop();
    await rm(dir, { recursive: true, force: true });
    await Promise.all(demos.map(launched => launched.removeFiles()));
  });

  async function launch(...args: string[]) {
    const launched = await Demo.launch(args, env);
    demos.push(launched.demo);
    return launched;
  }

  test('a state folder with unrelated files is left alone', async () => {
    const { program, output } = await launch(`--state-dir=${own.dir}`);
    expect(await program.exited).toBe(1);
    expect(await output()).toContain("has files that are not the demo's");
  });

  test('the sandbox names Go as the remedy', async () => {
    const { program, output } = await launch();
    expect(await program.exited).toBe(1);
    expect(await output()).toContain('Install Go');
  });

  test('--kubeconfig asks first, and installs nothing without a yes', async () => {
    const { program, output } = await launch(
      `--kubeconfig=${own.admin.kubeconfig}`,
    );
    expect(await program.exited).toBe(1);
    expect(await output()).toContain(`two Helm releases on ${own.server}`);
    expect(await own.admin.helm(['list', '-A', '-o=json'])).toBe('[]\n');
  });

  test('--kubeconfig does not replace an unrelated release', async () => {
    const release = ['checkout', '--namespace=shop'];
    await own.admin.helm([
      'install',
      ...release,
      repoPath('packages/sandbox/demo/checkout'),
      '--create-namespace',
    ]);
    const { program, output } = await launch(
      `--kubeconfig=${own.admin.kubeconfig}`,
      '--yes',
    );
    expect(await program.exited).toBe(1);
    expect(await output()).toContain(
      'already has a Helm release checkout in shop',
    );
    await own.admin.helm(['uninstall', ...release]);
  });

  test('a wrong setting in --config stops the demo, with its key', async () => {
    const config = join(dir, 'wrong.yaml');
    await writeFile(
      config,
      'periscope: { authorization: { defaultTier: root } }',
    );
    const { program, output } = await launch(
      `--kubeconfig=${own.admin.kubeconfig}`,
      '--yes',
      `--config=${config}`,
    );
    expect(await program.exited).toBe(1);
    expect(await output()).toMatch(
      /periscope.authorization.defaultTier.*read.*admin/,
    );
  });

  test('--kubeconfig serves that cluster, and SIGTERM stops the demo cleanly', async () => {
    const launched = await launch(
      `--kubeconfig=${own.admin.kubeconfig}`,
      '--yes',
    );
    await launched.ready();
    const workloads = await launched.demo.call(
      'writer',
      'periscope/entities/component/default/checkout/workloads',
    );
    expect(workloads.json.clusters).toMatchObject([
      { status: 'ok', tier: 'write' },
    ]);
    expect(workloads.json.clusters[0].items[0].columns.Images).toMatch(
      /^nginx:/,
    );

    await launched.program.stop();
    expect(await launched.program.exited).toBe(0);
    expect(await isPortFree(launched.demo.port)).toBe(true);
    expect(await launched.output()).toContain('uninstall periscope-rbac');
    await expect(
      readFile(join(launched.demo.stateDir, 'own-cluster-token')),
    ).rejects.toThrow('ENOENT');
  });
});
