import { cachedBinaries, repoPath, waitFor } from '@periscope/sandbox';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeChart } from '../../__testUtils__/helm';
import { tokenOf } from '../../__testUtils__/LiveClient';
import { configMap, containers, pod } from '../../__testUtils__/manifests';
import {
  describeBothRoutes,
  useSandboxPortal,
} from '../../__testUtils__/useSandboxPortal';

describeBothRoutes('the periscope command', route => {
  const env = useSandboxPortal({ route });
  const children = [];

  function start(as, args, input = '', port = env.portal.port) {
    const child = spawn(
      process.execPath,
      [
        '--require',
        repoPath('node_modules/@backstage/cli/config/nodeTransform.cjs'),
        repoPath('packages/cli/src/index.ts'),
        ...args,
      ],
      {
        cwd: env.cluster.dir,
        env: {
          PATH: `${dirname(cachedBinaries().kubectl)}:${process.env.PATH}`,
          HOME: env.cluster.dir,
          HELM_KUBECONTEXT: 'another-cluster',
          PERISCOPE_URL: `http://127.0.0.1:${port}`,
          PERISCOPE_TOKEN: tokenOf(as),
        },
      },
    );
    children.push(child);
    child.stdin.on('error', () => {}).end(input);
    const result = { stdout: '', stderr: '' };
    child.stdout.on('data', data => (result.stdout += data));
    child.stderr.on('data', data => (result.stderr += data));
    return {
      child,
      done: once(child, 'close').then(([code]) => ({ ...result, code })),
      prints: pattern =>
        waitFor(
          String(pattern),
          () => result.stdout.match(pattern) ?? Promise.reject(result.stderr),
          { timeoutMs: 30_000 },
        ),
    };
  }
  /** The line is split at its spaces. */
  const through = (as, line, more = [], input = '') =>
    start(
      as,
      [
        'run',
        '--cluster',
        'test',
        '-n',
        'shop',
        '--',
        ...line.split(' '),
        ...more,
      ],
      input,
    );
  const run = (...args) => through(...args).done;
  const recorded = query =>
    waitFor(
      `a record of ${query}`,
      async () =>
        (await env.portal.records(query)).find(
          ({ outcome }) => outcome !== 'pending',
        ),
      { timeoutMs: 10_000 },
    );
  const OK = { code: 0, stderr: '' };

  beforeAll(async () => {
    const { admin } = env.cluster;
    await waitFor('the pod', () =>
      admin
        .apply(
          pod('web', {
            containers: containers('web').map(c => ({ ...c, stdin: true })),
          }),
        )
        .then(() => true),
    );
    await admin.kubectl([
      '-n=shop',
      'wait',
      '--for=condition=Ready',
      'pod/web',
    ]);
  });
  afterAll(() => children.forEach(child => child.kill()));

  it('carries kubectl apply and get -w', async () => {
    const watch = through('reader', 'kubectl get configmaps -w');
    await watch.prints(/kube-root-ca/);
    expect(
      await run(
        'writer',
        'kubectl apply -f -',
        [],
        JSON.stringify(configMap('applied')),
      ),
    ).toMatchObject(OK);
    await watch.prints(/applied/);
    watch.child.kill();
    await watch.done;
    expect(await recorded('name=applied')).toMatchObject({
      actor: 'user:default/writer',
      verb: 'create',
      outcome: 'success',
    });
  });

  it('carries kubectl port-forward and logs -f', async () => {
    const logs = through('reader', 'kubectl logs -f web');
    const forward = through(
      'triager',
      'kubectl port-forward --address=127.0.0.1 web :80',
    );
    const [, port] = await forward.prints(/127\.0\.0\.1:(\d+)/);
    await logs.prints(/\n/);
    expect(
      await (await fetch(`http://127.0.0.1:${port}/forwarded`)).text(),
    ).toBe('Hello from web\n');
    await logs.prints(/\/forwarded/);
    [logs, forward].forEach(({ child }) => child.kill('SIGINT'));
    await Promise.all([logs.done, forward.done]);
    expect(await recorded('verb=logs')).toMatchObject({
      actor: 'user:default/reader',
      name: 'web',
    });
    const { requestId } = await recorded('verb=portforward&outcome=success');
    expect(await recorded('verb=portforward-closed')).toMatchObject({
      requestId,
      ended: 'disconnected',
    });
  });

  it('goes on with logs -f after an outage, with every line once', async () => {
    const sockets = new Set();
    let isDown = false;
    const front = createServer(socket => {
      sockets.add(socket);
      pipeline(socket, connect(env.portal.port, '127.0.0.1'), socket, () => {});
      if (isDown) {
        socket.destroy();
      }
    });
    await once(front.listen(0, '127.0.0.1'), 'listening');
    const args = 'logs --cluster test -n shop --tail 1 -f'.split(' ');
    const follow = start('reader', args, '', front.address().port);
    await follow.prints(/\n/);
    isDown = true;
    sockets.forEach(socket => socket.destroy());
    // The container prints a line every two seconds.
    await sleep(4500);
    isDown = false;
    await follow.prints(/(.*\n){4}/);
    follow.child.kill();
    const { stdout, stderr } = await follow.done;
    front.close();

    const all = await start('reader', args.slice(0, -3)).done;
    expect(`\n${all.stdout}`).toContain(`\n${stdout}`);
    expect(stderr).toMatch(/^.*was lost.*\n.*Reconnected.\n$/);
  });

  it('carries kubectl exec, with its input, both outputs and its exit code', async () => {
    expect(
      await run(
        'triager',
        'kubectl exec -i web -- sh -c',
        ['cat; echo aside >&2; exit 3'],
        'piped',
      ),
    ).toEqual({
      code: 3,
      stdout: 'piped',
      stderr: 'aside\ncommand terminated with exit code 3\n',
    });
    expect(await recorded('verb=exec-closed')).toMatchObject({
      actor: 'user:default/triager',
      exitCode: 3,
    });
  });

  it('carries kubectl attach', async () => {
    expect(await run('writer', 'kubectl attach -qi web', [], 'echoed')).toEqual(
      { ...OK, stdout: 'echoed' },
    );
    expect(await recorded('verb=attach-closed')).toMatchObject({
      ended: 'cluster-closed',
      actor: 'user:default/writer',
    });
  });

  it('carries kubectl cp both ways, byte for byte', async () => {
    const bytes = randomBytes(8 * 1024 * 1024);
    await writeFile(join(env.cluster.dir, 'sent'), bytes);
    expect(
      await run('maintainer', 'sh -c', [
        'kubectl cp sent web:copy && kubectl cp web:copy back',
      ]),
    ).toMatchObject(OK);
    expect(bytes.equals(await readFile(join(env.cluster.dir, 'back')))).toBe(
      true,
    );
    const records = await env.portal.records('actor=maintainer&verb=exec');
    expect(records.filter(({ program }) => program === 'tar')).toHaveLength(2);
  });

  it('carries Helm install, upgrade and rollback', async () => {
    const chart = await writeChart(env.cluster, 'note', {
      'templates/note.yaml': {
        ...configMap('note'),
        data: { text: '{{ .Values.text }}' },
      },
    });
    const steps = [
      `helm install note ${chart} --set text=first`,
      `helm upgrade note ${chart} --set text=second`,
      'helm rollback note 1',
    ];
    expect(await run('writer', 'sh -c', [steps.join(' && ')])).toMatchObject({
      code: 0,
    });
    expect(
      await env.cluster.admin.kubectl([
        '-n=shop',
        'get',
        'cm/note',
        '-o=jsonpath={.data.text}',
      ]),
    ).toBe('first');
    expect(
      (
        await env.portal.records('actor=writer&name=note&outcome=success')
      ).filter(({ dryRun }) => !dryRun),
    ).toHaveLength(3);
    expect(
      await recorded('verb=create&name=sh.helm.release.v1.note.v3'),
    ).toMatchObject({ outcome: 'success' });

    const empty = await writeChart(env.cluster, 'empty', {});
    for (const [as, step] of [
      ['reader', `helm install empty ${empty}`],
      ['triager', steps[1]],
      ['reader', steps[2]],
    ]) {
      const before = Date.now();
      expect(await run(as, step)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('forbidden'),
      });
      expect(
        await recorded(
          `actor=${as}&outcome=denied&from=${new Date(before).toISOString()}`,
        ),
      ).toMatchObject({ resource: 'secrets' });
    }
  });

  it.each([
    [
      'reader',
      'kubectl apply -f -',
      'create',
      'cannot create resource "configmaps"',
    ],
    [
      'reader',
      'kubectl exec web -- true',
      'exec',
      'may not get or create pods/exec in shop',
    ],
    [
      'reader',
      'kubectl cp web:copy stolen',
      'exec',
      'may not get or create pods/exec in shop',
    ],
    [
      'reader',
      'kubectl port-forward web :80',
      'portforward',
      'may not get or create pods/portforward',
    ],
    [
      'triager',
      'kubectl attach web',
      'attach',
      'may not get or create pods/attach',
    ],
    [
      'reader',
      'kubectl get secrets -w',
      'reveal',
      'cannot list resource "secrets"',
    ],
  ])('denies %s "%s", on record', async (as, line, verb, words) => {
    const from = new Date().toISOString();
    const { code, stderr } = await run(
      as,
      line,
      [],
      JSON.stringify(configMap('denied')),
    );
    expect([code, stderr]).toEqual([1, expect.stringContaining(words)]);
    expect(
      await env.portal.records(`actor=${as}&verb=${verb}&from=${from}`),
    ).toMatchObject([{ outcome: 'denied' }]);
  });

  it('answers kubectl auth can-i for the tier, and rejects --as, a wrong token and SPDY', async () => {
    const { stdout, stderr } = await run('triager', 'sh -c', [
      `kubectl auth can-i delete pods; kubectl auth can-i delete deployments; kubectl auth can-i delete pods --as=admin
       kubectl --token=guess get --raw /api; KUBECTL_REMOTE_COMMAND_WEBSOCKETS=false kubectl exec web -- true`,
    ]);
    expect(stdout).toBe('yes\nno\n');
    expect(stderr).toMatch(
      /Leave out --as[^]*Use the kubeconfig[^]*asked for SPDY/,
    );
  });

  it("gives the program a private kubeconfig without the user's token, and removes it", async () => {
    const { stdout, code } = await run('reader', 'sh -c', [
      'echo $KUBECONFIG$PERISCOPE_TOKEN; ls -l $KUBECONFIG; cat $KUBECONFIG; kill -TERM $$',
    ]);
    const [path, listing, content] = stdout.split('\n');
    expect([code, listing.slice(0, 10), existsSync(dirname(path))]).toEqual([
      143,
      '-rw-------',
      false,
    ]);
    expect(path).toMatch(/kubeconfig$/);
    expect(JSON.parse(content).users[0].user).toEqual({
      token: expect.stringMatching(/^[\w-]{43}$/),
    });
  });

  it.each([
    ['writer', 'whoami --json', 0, '"tier": "write"'],
    ['writer', 'clusters', 0, 'test  ok      write'],
    ['writer', '--json clusters', 0, '"items": ['],
    ['writer', 'doctor', 0, 'ok       impersonation'],
    [
      'reader',
      'logs --cluster test -n shop --grep LISTENING -i',
      0,
      'web/web {"level":"info","msg":"listening"}',
    ],
    ['reader', 'logs --cluster test -n shop --head 1 --json', 0, '"pod":"web"'],
    [
      'reader',
      'logs --cluster test -n shop -E --grep (',
      2,
      'not a regular expression',
    ],
    ['outsider', 'logs checkout', 4, 'have no tier'],
    ['auditor', 'audit verify', 0, 'The history is intact'],
    [
      'auditor',
      `audit verify --json --head 999999:none.${'0'.repeat(64)}`,
      1,
      '"intact": false',
    ],
    ['auditor', 'audit verify --head nonsense', 2, 'expected a head'],
    ['writer', 'audit verify', 4, 'Only audit admins'],
    ['outsider', 'run --cluster test kubectl logs -f web', 4, 'have no tier'],
    ['writer', 'run --cluster gone -- true', 5, 'gone'],
    [
      'writer',
      'run --cluster test -- no-such-program',
      127,
      'no program no-such-program',
    ],
  ])('as %s, "%s" exits with %i', async (as, line, exitCode, words) => {
    const { code, stdout, stderr } = await start(as, line.split(' ')).done;
    expect([code, exitCode > 1 ? stderr : stdout]).toEqual([
      exitCode,
      expect.stringContaining(words),
    ]);
  });
});
