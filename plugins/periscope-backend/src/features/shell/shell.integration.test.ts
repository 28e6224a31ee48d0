import { mockCredentials } from '@backstage/backend-test-utils';
import { describeWith, startPostgres, waitFor } from '@periscope/sandbox';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { user } from '../../__testUtils__/entities';
import { tokenOf } from '../../__testUtils__/LiveClient';
import {
  CHECKOUT_LABELS,
  containers,
  pod,
} from '../../__testUtils__/manifests';
import { seedHistory } from '../../__testUtils__/seedHistory';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const MIB = 1024 * 1024;
const CAT = execPath(['cat']);
const script = (text, options) => execPath(['sh', '-c', text], options);
const eventsOf = cast =>
  cast
    .trimEnd()
    .split('\n')
    .map(line => JSON.parse(line));
const outputOf = cast =>
  eventsOf(cast)
    .filter(event => event[1] === 'o')
    .map(event => event[2])
    .join('');

describeWith(['cluster', 'postgres'], 'shells', () => {
  const env = useSandboxPortal();
  const kubectl = (...args) => env.cluster.admin.kubectl(['-n=shop', ...args]);
  const open = (as, path, portal = env.portal) =>
    ShellClient.open(portal, as, path);
  const replay = (as, id, portal = env.portal) =>
    portal.call(as, `shell/recordings/${id}`);
  const sqlite = () => ({
    client: 'better-sqlite3',
    connection: { directory: mkdtempSync(join(env.cluster.dir, 'sqlite-')) },
  });
  const grant = async (name, verbs) => {
    await kubectl(
      'create',
      'role',
      name,
      `--verb=${verbs}`,
      '--resource=pods/exec',
    );
    await kubectl(
      'create',
      'rolebinding',
      name,
      `--role=${name}`,
      `--user=user:default/${name}`,
    );
    env.portal.entities.push(user(name, 'viewers'));
  };
  let postgres;

  beforeAll(async () => {
    const web = {
      name: 'web',
      image: 'web',
      ports: [{ containerPort: 80 }, { containerPort: 53, protocol: 'UDP' }],
    };
    await waitFor('the pod', async () => {
      await env.cluster.admin.apply(
        pod(
          'web',
          { containers: [web, ...containers('distroless')] },
          CHECKOUT_LABELS,
        ),
        pod('one', { containers: containers('idle') }),
      );
      return true;
    });
    postgres = await startPostgres();
    await kubectl('wait', '--for=condition=Ready', 'pod/web', 'pod/one');
  });
  afterAll(() => postgres?.stop());

  it('runs a terminal as the user, and records its opening, its exit code and its output, but no argument', async () => {
    const shell = await open(
      'triager',
      execPath(['sh', '-s', 'argument-marker'], {
        tty: 'true',
        container: 'web',
      }),
    );
    shell.write('{"Width":132,"Height":43}', 4);
    await waitFor('the new size', () => {
      shell.write('stty size\n');
      return shell.received[1].includes('43 132');
    });
    shell.write(
      "printf '\\303'; sleep 0.2; printf '\\251\\000\\377!'; exit 3\n",
    );
    expect(await shell.closed).toBe(1000);
    expect(shell.messages.at(-1)).toMatchObject({
      ended: 'exited',
      exitCode: 3,
    });

    const [opening, closing] = await shell.records();
    const { json: recording } = await replay('triager', shell.id);
    const both = {
      actor: 'user:default/triager',
      kind: 'Pod',
      name: 'web',
      container: 'web',
      program: 'sh',
      recording: shell.id,
      outcome: 'success',
    };
    expect(opening).toMatchObject({ ...both, verb: 'exec', statusCode: 101 });
    expect(closing).toMatchObject({
      ...both,
      verb: 'exec-closed',
      exitCode: 3,
      recordingHash: hash('sha256', recording.cast),
      recordingCut: false,
    });
    expect(recording.integrity).toBe('intact');
    expect(eventsOf(recording.cast)).toContainEqual([
      expect.any(Number),
      'r',
      '132x43',
    ]);
    expect(outputOf(recording.cast)).toContain('é\0\uFFFD!');
    expect(await env.portal.records('entityRef=checkout')).toEqual(
      expect.arrayContaining([opening, closing]),
    );
    expect(
      await env.apiEventOf({ headers: { 'audit-id': shell.id } }),
    ).toMatchObject({
      impersonatedUser: { username: 'user:default/triager' },
      objectRef: { name: 'web', subresource: 'exec' },
    });
    expect(
      JSON.stringify([
        await env.portal.knex('audit_entries'),
        env.portal.logLines,
      ]),
    ).not.toContain('argument-marker');
  });

  it('records a command that cannot be run, without its words', async () => {
    const shell = await open(
      'triager',
      execPath(['mysql -pword-marker'], { container: 'distroless' }),
    );
    await shell.closed;
    expect(shell.received[3]).toContain('executable file not found');
    const records = await shell.records();
    expect(records[1]).toMatchObject({ outcome: 'failure', ended: 'failed' });
    expect(JSON.stringify(records)).not.toContain('word-marker');
  });

  it('records a client that vanishes mid-command as disconnected, with its output so far', async () => {
    const shell = await open(
      'triager',
      script('echo begun; cat', { container: 'web' }),
    );
    await waitFor('the output to be stored', async () =>
      (await replay('triager', shell.id)).json.cast.includes('begun'),
    );
    expect((await replay('triager', shell.id)).json.integrity).toBe('open');
    shell.socket.terminate();
    const [, closing] = await shell.records();
    expect([closing.ended, closing.exitCode]).toEqual([
      'disconnected',
      undefined,
    ]);
  });

  it.each([
    [
      'reader',
      'is read, which may not get or create pods/exec in shop',
      'may not get or create',
    ],
    ['outsider', 'have no tier on test', 'No tier'],
  ])('denies %s in words, and records it', async (as, words, reason) => {
    const shell = await open(as, CAT);
    expect(await shell.closed).toBe(4403);
    expect(shell.messages).toEqual([
      { type: 'refused', status: 403, message: expect.stringContaining(words) },
    ]);
    expect(await env.portal.records(`actor=${as}&verb=exec`)).toMatchObject([
      {
        outcome: 'denied',
        name: 'web',
        reason: expect.stringContaining(reason),
      },
    ]);
  });

  it.each([
    ['get', 'create'],
    ['create', 'get'],
  ])('tells a role with only %s that it lacks %s', async (has, lacks) => {
    await grant(`only-${has}`, has);
    const { messages } = await open(`only-${has}`, CAT);
    expect(messages[0].message).toContain(`may not ${lacks} pods/exec in shop`);
  });

  it.each([
    [execPath(['true'], {}, 'gone'), 404, '"gone" not found'],
    [execPath(['true'], { container: 'gone' }), 400, 'gone is not valid'],
    [execPath([]), 400, 'Give exec a command'],
    ['/api/v1/namespaces/shop/pods/web/proxy', 400, 'The path must be'],
    [
      '/api/v1/namespaces/shop/pods/web/exec/more?command=sh',
      400,
      'The path must be',
    ],
    [
      '/api/v1/namespaces/shop/secrets/web/exec?command=sh',
      400,
      'The path must be',
    ],
    [
      '/api/v1/namespaces/shop/pods/%2e%2e/exec?command=sh',
      400,
      'path is rejected',
    ],
  ])(
    'answers a plain client that asks for %s with a Status',
    async (path, code, words) => {
      const socket = ShellClient.socket(env.portal, 'triager', { path });
      const [, response] = await once(socket, 'unexpected-response');
      expect(await json(response)).toMatchObject({
        kind: 'Status',
        code,
        message: expect.stringContaining(words),
      });
      expect(await env.portal.knex('open_shells')).toEqual([]);
    },
  );

  it('lets only its author and audit admins replay a shell, and records each try', async () => {
    const shell = await open(
      'writer',
      execPath(['echo', 'printed'], {}, 'one'),
    );
    await shell.records();
    const statuses = [];
    for (const as of ['writer', 'auditor', 'admin', 'triager']) {
      statuses.push((await replay(as, shell.id)).status);
    }
    expect(statuses).toEqual([200, 200, 403, 403]);
    const tries = await env.portal.records('verb=replay&name=one');
    expect(
      tries.reverse().map(({ outcome, recording }) => [outcome, recording]),
    ).toEqual(
      ['success', 'success', 'denied', 'denied'].map(outcome => [
        outcome,
        shell.id,
      ]),
    );
    const file = await replay('writer', `${shell.id}?format=cast`);
    expect(outputOf(file.text)).toBe('printed\r\n');
  });

  it("keeps a recording from another cluster's audit admin", async () => {
    const portal = await env.startPortal({
      credentials: [
        {
          tokenFile: env.tokenFile,
          servers: [env.cluster.server],
          authorization: { auditAdminGroups: ['leads'] },
        },
      ],
    });
    const shell = await open('writer', execPath(['true'], {}, 'one'), portal);
    await waitFor(
      'the right admin to read it',
      async () => (await replay('maintainer', shell.id, portal)).status === 200,
    );
    expect((await replay('auditor', shell.id, portal)).status).toBe(403);
  });

  it('says what a user can open', async () => {
    const ask = async as =>
      (await env.portal.call(as, 'clusters/test/shell?namespace=shop&name=web'))
        .json;
    expect(await ask('triager')).toEqual({
      exec: { allowed: true },
      portForward: { allowed: true },
      recorded: true,
      idleMinutes: 10,
      containers: [
        { name: 'web', isRunning: true },
        { name: 'distroless', isRunning: true },
      ],
      ports: [80],
    });
    expect((await ask('reader')).exec).toEqual({
      allowed: false,
      reason: expect.stringContaining('Your tier on test is read'),
      missing: expect.objectContaining({
        access: 'get or create pods/exec in shop',
      }),
      requiredTier: 'triage',
    });
  });

  it('holds a command back while its client does not read, and a client while its command does not', async () => {
    const done = join(env.cluster.dir, 'all-written');
    const flood = await open(
      'triager',
      script(`head -c ${200 * MIB} /dev/zero; touch ${done}`, {
        container: 'web',
      }),
    );
    flood.socket.pause();
    const deaf = await open(
      'triager',
      script('sleep 60', { container: 'web' }),
    );
    for (let i = 0; i < 400; i++) {
      deaf.write(Buffer.alloc(MIB / 2));
    }
    await sleep(3000);
    expect(deaf.socket.bufferedAmount).toBeGreaterThan(100 * MIB);
    const seen = await open(
      'triager',
      execPath(['test', '-e', done], {}, 'one'),
    );
    expect((await seen.records())[1].exitCode).toBe(1);

    deaf.socket.terminate();
    let bytes = flood.received[1].length;
    flood.socket.removeAllListeners('message');
    flood.socket
      .on('message', data => (bytes += data[0] === 1 ? data.length - 1 : 0))
      .resume();
    await flood.closed;
    expect(bytes).toBe(200 * MIB);
  });

  it("warns an idle shell and closes it, by its cluster's own settings", async () => {
    const portal = await env.startPortal({
      shell: { record: false, idleMinutes: 'unlimited' },
      credentials: [
        {
          tokenFile: env.tokenFile,
          servers: [env.cluster.server],
          shell: { idleMinutes: 0.04 },
        },
      ],
    });
    const shell = await open('triager', execPath(['cat'], {}, 'one'), portal);
    await waitFor('the warning', () => shell.messages.length === 2);
    shell.write('still here\n');
    await shell.closed;
    expect(shell.messages.map(({ type }) => type)).toEqual([
      'opened',
      'idle',
      'idle',
      'closed',
    ]);
    expect(JSON.parse(shell.received[3])).toMatchObject({ status: 'Failure' });
    expect((await shell.records())[1].ended).toBe('idle');
    expect(shell.messages[0].recorded).toBe(false);
    expect(await portal.knex('shell_output')).toEqual([]);
    expect((await replay('triager', shell.id, portal)).status).toBe(404);
  });

  it.each([
    [{ shell: { enabled: false } }, CAT, 'Shells are turned off'],
    [
      { shell: { portForward: false } },
      '/api/v1/namespaces/shop/pods/web/portforward?ports=80',
      'Port-forwards are turned off',
    ],
    [
      {
        policy: (_, permission) =>
          permission === 'periscope.exec' ? 'DENY' : 'ALLOW',
      },
      CAT,
      'periscope.exec',
    ],
  ])('can be taken away from admins too (%#)', async (options, path, words) => {
    const portal = await env.startPortal(options);
    expect((await open('admin', path, portal)).messages[0].message).toContain(
      words,
    );
    expect(await portal.records()).toMatchObject([
      { outcome: 'denied', reason: expect.stringContaining(words) },
    ]);
  });

  it('goes on with a renewed token, and ends within a minute of losing the tier, the role or the token', async () => {
    await grant('bound', 'get,create');
    const leaver = user('leaver', 'support');
    env.portal.entities.push(leaver);
    const cat = execPath(['cat'], {}, 'one');
    const [left, unbound, expired, swapped, renewed] = await Promise.all(
      ['leaver', 'bound', 'writer', 'writer', 'writer'].map(as =>
        open(as, cat),
      ),
    );
    const pinged = once(renewed.socket, 'ping');
    const since = Date.now();
    leaver.relations = [];
    await kubectl('delete', 'rolebinding', 'bound');
    [expired, renewed].forEach(shell =>
      shell.control({
        type: 'token',
        token: mockCredentials.user.invalidToken(),
      }),
    );
    swapped.control({ type: 'token', token: tokenOf('admin') });
    renewed.control({ type: 'token', token: tokenOf('writer') });

    const endings = [];
    for (const shell of [left, unbound, expired, swapped]) {
      await shell.closed;
      endings.push((await shell.records())[1].ended);
    }
    expect(Date.now() - since).toBeLessThan(60_000);
    expect(endings).toEqual([
      'access-lost',
      'access-lost',
      'token-expired',
      'access-lost',
    ]);
    await pinged;
    renewed.write('alive\n');
    await renewed.sees('alive');
    renewed.control({ type: 'nonsense' });
    expect((await renewed.records())[1].ended).toBe('bad-message');
  });

  describe.each(['SQLite', 'PostgreSQL'])('in %s', store => {
    const cat = execPath(['cat'], {}, 'one');
    let options;
    let portal;

    const keepUp = () =>
      portal.call(
        'admin',
        '.backstage/scheduler/v1/tasks/shell-upkeep/trigger',
        {
          method: 'POST',
          headers: { authorization: mockCredentials.service.header() },
        },
      );

    beforeAll(async () => {
      const database =
        store === 'SQLite'
          ? sqlite()
          : { client: 'pg', connection: postgres.connection };
      options = { database, shell: { maxPerPerson: 2, maxPerCluster: 3 } };
      portal = await env.startPortal(options);
    });
    afterAll(() => portal.stop());

    it('holds shells to their limits, and closes them on record at shutdown', async () => {
      // Only PostgreSQL is shared between replicas.
      const other =
        store === 'SQLite' ? portal : await env.startPortal(options);
      const own = await Promise.all(
        [1, 2, 3, 4].map(() => open('triager', cat, other)),
      );
      const opened = own.filter(
        ({ messages }) => messages[0].type === 'opened',
      );
      expect(opened).toHaveLength(2);
      expect((await open('triager', cat, portal)).messages[0]).toMatchObject({
        status: 429,
        message: expect.stringContaining('2 shells per user'),
      });
      const third = await open('writer', cat, portal);
      expect((await open('admin', cat, portal)).messages[0].message).toContain(
        '3 shells on test',
      );
      expect(await portal.records('verb=exec&outcome=denied')).toHaveLength(4);

      opened[0].write('last words\n');
      await opened[0].sees('last words');
      await Promise.all(
        [...new Set([portal, other])].map(replica => replica.stop()),
      );
      portal = await env.startPortal(options);
      expect(await opened[0].closed).toBe(1001);
      expect((await opened[0].records(portal))[1].ended).toBe('shutdown');
      expect((await replay('triager', opened[0].id, portal)).json).toEqual({
        integrity: 'intact',
        isCut: false,
        isUnfinished: true,
        cast: expect.stringContaining('last words'),
      });
      expect(await third.closed).toBe(1001);
      expect(await portal.knex('open_shells')).toEqual([]);
    });

    it('cuts a recording at 10 MiB and marks it, while the shell goes on', async () => {
      const shell = await open(
        'triager',
        execPath(
          [
            'sh',
            '-c',
            `printf '\\000'; yes é | head -c ${12 * MIB}; echo the end`,
          ],
          {},
          'one',
        ),
        portal,
      );
      await shell.closed;
      expect(shell.received[1].slice(-8)).toBe('the end\n');
      expect((await shell.records())[1]).toMatchObject({
        exitCode: 0,
        recordingCut: true,
      });
      const { cast, integrity, isCut } = (
        await replay('auditor', shell.id, portal)
      ).json;
      expect([integrity, isCut]).toEqual(['intact', true]);
      expect(Buffer.byteLength(cast)).toBeGreaterThan(9.8 * MIB);
      expect(Buffer.byteLength(cast)).toBeLessThanOrEqual(10 * MIB);
      expect(eventsOf(cast).at(-1).slice(1)).toEqual(['m', 'cut']);

      await portal
        .knex('shell_output')
        .where({ request_id: shell.id, piece: 2 })
        .delete();
      expect((await replay('auditor', shell.id, portal)).json.integrity).toBe(
        'altered',
      );
    });

    it('loses no output while the database is away for a moment', async () => {
      const shell = await open('triager', cat, portal);
      await portal.knex.schema.renameTable('shell_output', 'away');
      const failedToStore = new Promise(resolve =>
        portal.knex.on(
          'query-error',
          (_, { bindings }) =>
            String(bindings).includes('meanwhile') && resolve(true),
        ),
      );
      shell.write('meanwhile\n');
      await failedToStore;
      shell.socket.close();
      await portal.knex.schema.renameTable('away', 'shell_output');
      await shell.records();
      expect((await replay('triager', shell.id, portal)).json).toEqual({
        integrity: 'intact',
        isCut: false,
        isUnfinished: true,
        cast: expect.stringContaining('meanwhile'),
      });
    });

    it('opens nothing that it cannot record', async () => {
      const execs = async () =>
        (await env.cluster.auditLog()).filter(({ requestURI }) =>
          requestURI.includes('unrecorded'),
        );
      await portal.knex.schema.renameTable('audit_entries', 'away');
      const shell = await open(
        'triager',
        execPath(['echo', 'unrecorded'], {}, 'one'),
        portal,
      );
      await portal.knex.schema.renameTable('away', 'audit_entries');
      expect(shell.messages[0]).toMatchObject({ type: 'refused', status: 503 });
      expect([await execs(), await portal.knex('open_shells')]).toEqual([
        [],
        [],
      ]);
    });

    it("closes the record of a crashed backend's shell, and removes recordings past their time", async () => {
      const [old, crashed] = [
        await open('triager', cat, portal),
        await open('triager', cat, portal),
      ];
      const row = await portal
        .knex('open_shells')
        .first()
        .where({ request_id: crashed.id });
      [old, crashed].forEach(({ socket }) => socket.close());
      await Promise.all([old.records(), crashed.records()]);
      const lostId = crashed.id.replace(/.{12}$/, '0'.repeat(12));
      await seedHistory(portal.knex, [{ verb: 'exec', requestId: lostId }]);
      // One that was closed in good order, and whose row only could not be removed.
      await portal.knex('open_shells').insert({ ...row, seen_ms: 0 });
      await portal.knex('open_shells').insert({
        ...row,
        request_id: lostId,
        intent: row.intent.replaceAll(crashed.id, lostId),
        seen_ms: Date.now() - 6 * 60_000,
      });
      await portal
        .knex('shell_output')
        .where({ request_id: old.id })
        .update({ started_ms: Date.now() - 91 * 86_400_000 });

      expect((await keepUp()).status).toBeLessThan(300);
      await waitFor(
        'the old one to go',
        async () =>
          (await portal.knex('shell_output').where({ request_id: old.id }))
            .length === 0,
      );
      expect(await portal.records(`requestId=${lostId}`)).toMatchObject([
        { verb: 'exec-closed', outcome: 'unknown', ended: 'backend-lost' },
        { verb: 'exec' },
      ]);
      expect(
        await portal.records(`requestId=${crashed.id}&verb=exec-closed`),
      ).toHaveLength(1);
      expect((await replay('triager', crashed.id, portal)).json.integrity).toBe(
        'intact',
      );
      expect(
        (await portal.call('auditor', 'audit/verify', { method: 'POST' })).json
          .intact,
      ).toBe(true);
    });

    it('migrates down and up again, and keeps the history', async () => {
      const directory = join(__dirname, '../../../migrations');
      const name = '20261221120000_shells.js';
      const before = await portal.records();
      await portal.knex.migrate.down({ directory, name });
      expect(await portal.knex.schema.hasTable('shell_output')).toBe(false);
      await portal.knex.migrate.up({ directory, name });
      expect(await portal.records()).toEqual(before);
    });
  });
});
