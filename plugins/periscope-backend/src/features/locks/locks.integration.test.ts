import {
  capture,
  describeWith,
  repoPath,
  startPostgres,
  waitFor,
} from '@periscope/sandbox';
import { once } from 'node:events';
import { finished } from 'node:stream/promises';
import { WebSocket } from 'ws';
import { user } from '../../__testUtils__/entities';
import { LiveClient, tokenOf } from '../../__testUtils__/LiveClient';
import { CHECKOUT_LABELS } from '../../__testUtils__/manifests';
import { collectEvents, startQuietPod } from '../../__testUtils__/podLogs';
import { execPath, ShellClient } from '../../__testUtils__/ShellClient';
import { STORES } from '../../__testUtils__/stores';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const CAT = execPath(['cat']);
const [REJECT, ACCEPT] = STORES[1].reject('intent');
/** Far sooner than the check that each open stream gets every 20 seconds. */
const SOON = { timeoutMs: 8000 };

describeWith(
  ['cluster', 'postgres'],
  'locks and open sessions, on two replicas',
  () => {
    const env = useSandboxPortal();
    let postgres;
    let options;
    let here;
    let there;

    const lock = (subject, more = {}, as = 'auditor') =>
      here.call(as, 'locks', {
        body: { subject, reason: 'Laptop stolen', ...more },
      });
    const remove = (path, as = 'auditor') =>
      here.call(as, path, { method: 'DELETE' });
    const statusOf = async (as, portal = there) =>
      (await portal.proxy(as, '/version')).status;
    const becomes = (as, status) =>
      waitFor(
        `${status} for ${as}`,
        async () => (await statusOf(as)) === status,
        SOON,
      );
    const sessionsOf = async as =>
      (await here.call(as, 'shell/sessions')).json.items;

    beforeAll(async () => {
      await startQuietPod(env.cluster, 'web', CHECKOUT_LABELS);
      postgres = await startPostgres();
      options = {
        database: { client: 'pg', connection: postgres.connection },
        entities: [user('second', 'security', 'sre')],
      };
      here = await env.startPortal(options);
      there = await env.startPortal(options);
    });
    afterEach(async () => {
      await here.knex('locks').delete();
      await Promise.all(
        ['triager', 'writer', 'second'].map(as => becomes(as, 200)),
      );
    });
    afterAll(async () => {
      await Promise.all([here?.stop(), there?.stop()]);
      await postgres?.stop();
    });

    it("ends everything that the user has open on another replica, says why, and leaves others' alone", async () => {
      const [shell, others] = await Promise.all(
        ['triager', 'writer'].map(as => ShellClient.open(there, as, CAT)),
      );
      const forward = ShellClient.socket(there, 'triager', {
        path: '/api/v1/namespaces/shop/pods/web/portforward?ports=8080',
      });
      await once(forward, 'open');
      const live = await LiveClient.open(there, tokenOf('triager'), 'checkout');
      await live.until('the pod', ({ items }) => items.length > 0);
      const streams = await Promise.all(
        [
          'proxy/api/v1/namespaces/shop/pods?watch=true',
          'proxy/api/v1/namespaces/shop/pods/web/log?follow=true',
          'logs?namespace=shop&pod=web&follow=true',
        ].map(path => there.stream('triager', `clusters/test/${path}`)),
      );
      const logEvents = collectEvents(streams[2]);
      let open = streams.length;
      streams.forEach(stream =>
        finished(stream.resume())
          .catch(() => {})
          .then(() => open--),
      );

      const { status, json } = await lock('triager');
      expect([status, json.subject, json.lockedBy, json.warning]).toEqual([
        201,
        'user:default/triager',
        'user:default/auditor',
        undefined,
      ]);
      expect(await statusOf('triager', here)).toBe(403);
      await waitFor(
        'them to end',
        () =>
          open === 0 &&
          [shell.socket, forward, live.socket].every(
            socket => socket.readyState === WebSocket.CLOSED,
          ),
        SOON,
      );

      const why = expect.stringMatching(/is locked.*Laptop stolen/);
      expect(shell.messages.at(-1)).toMatchObject({
        ended: 'locked',
        message: why,
      });
      expect(live.messages.at(-1)).toMatchObject({ status: 403, message: why });
      expect(logEvents.at(-1)).toMatchObject({ notice: 'error', text: why });
      expect((await shell.records())[1]).toMatchObject({
        verb: 'exec-closed',
        ended: 'locked',
      });
      expect(await here.records('verb=lock')).toMatchObject([
        {
          name: 'user:default/triager',
          lock: json.id,
          note: 'Laptop stolen',
          outcome: 'success',
        },
      ]);
      others.write('still here');
      await others.sees('still here');
      others.socket.close();
      await others.records();
    });

    it('holds a group through its child groups and a restart, until it is lifted', async () => {
      const { json } = await lock('group:Engineering');
      const restarted = await env.startPortal(options);
      const denied = await restarted.proxy(
        'writer',
        '/api/v1/namespaces/shop/pods/web',
        { method: 'DELETE' },
      );
      await restarted.stop();
      expect(`${denied.status} ${denied.json.message}`).toMatch(
        /^403 The access of your group engineering to Periscope is locked/,
      );
      expect(await here.records('actor=writer&verb=delete')).toMatchObject([
        { outcome: 'denied', reason: 'Locked' },
      ]);
      expect((await there.call('auditor', 'locks')).json.items).toEqual([
        { ...json, warning: undefined },
      ]);

      expect([
        (await remove(`locks/${json.id}`)).status,
        (await remove(`locks/${json.id}`)).status,
      ]).toEqual([204, 404]);
      await becomes('writer', 200);
      expect(await here.records('verb=unlock')).toMatchObject([
        { name: 'group:default/engineering', lock: json.id },
      ]);
    });

    it('expires', async () => {
      const { json } = await lock('triager', { seconds: 3 });
      expect(
        Date.parse(json.expiresAt) - Date.parse(json.lockedAt),
      ).toBeCloseTo(3000, -2);
      await becomes('triager', 403);
      await becomes('triager', 200);
      expect((await here.call('auditor', 'locks')).json.items).toEqual([]);
    });

    it("takes an admin's other permissions too", async () => {
      const { json } = await lock('second');
      const statuses = await Promise.all(
        [
          ['audit'],
          ['clusters'],
          ['shell/sessions'],
          ['locks'],
          [`locks/${json.id}`, { method: 'DELETE' }],
        ].map(async call => (await here.call('second', ...call)).status),
      );
      expect(statuses).toEqual(Array(5).fill(403));
    });

    it.each([
      ['writer', {}, 'admin', 403, 'only audit admins'],
      ['auditor', {}, 'auditor', 409, 'would lock you too'],
      ['group:security', {}, 'auditor', 409, 'would lock you too'],
      ['component:checkout', {}, 'auditor', 400, 'expected a user or a group'],
      ['writer', { reason: ' ' }, 'auditor', 400, 'say why'],
      ['writer', { seconds: 0 }, 'auditor', 400, 'body.seconds'],
      ['writter', {}, 'auditor', 201, 'check the spelling'],
    ])(
      'answers a lock on %s with %j by %s: %d',
      async (subject, more, as, status, words) => {
        const reply = await lock(subject, more, as);
        expect([reply.status, reply.text]).toEqual([
          status,
          expect.stringContaining(words),
        ]);
      },
    );

    it("lists a user's own sessions, and all users' for an audit admin, who can end one", async () => {
      const shell = await ShellClient.open(there, 'triager', CAT);
      const listed = [
        {
          id: shell.id,
          actor: 'user:default/triager',
          verb: 'exec',
          cluster: 'test',
          namespace: 'shop',
          pod: 'web',
          recorded: true,
        },
      ];
      expect(
        await Promise.all(['triager', 'auditor', 'admin'].map(sessionsOf)),
      ).toMatchObject([listed, listed, []]);
      expect((await remove(`shell/sessions/${shell.id}`, 'admin')).status).toBe(
        404,
      );

      expect((await remove(`shell/sessions/${shell.id}`)).status).toBe(204);
      await shell.closed;
      expect(shell.messages.at(-1)).toMatchObject({
        ended: 'terminated',
        message: 'Closed by user:default/auditor',
      });
      expect(await here.records('verb=end-session')).toMatchObject([
        {
          actor: 'user:default/auditor',
          name: 'web',
          session: shell.id,
          sessionOf: 'user:default/triager',
        },
      ]);
      expect(await sessionsOf('auditor')).toEqual([]);
    });

    it('locks and ends while the history takes no record, and records both once it does', async () => {
      const shell = await ShellClient.open(there, 'writer', CAT);
      const passing = await env.startPortal(options);
      await here.knex.raw(REJECT);
      const locked = await passing.call('auditor', 'locks', {
        body: { subject: 'triager', reason: 'In an outage' },
      });
      const ended = await passing.call(
        'auditor',
        `shell/sessions/${shell.id}`,
        { method: 'DELETE' },
      );
      const unlocked = await remove(`locks/${locked.json.id}`);
      await passing.stop();
      await Promise.all([shell.closed, becomes('triager', 403)]);
      expect([locked.status, ended.status, unlocked.status]).toEqual([
        201, 204, 503,
      ]);

      await here.knex.raw(ACCEPT);
      expect((await shell.records())[1].ended).toBe('terminated');
      await waitFor(
        'the outbox to empty',
        async () => (await here.knex('audit_outbox')).length === 0,
      );
      const records = await here.records('actor=auditor');
      expect(
        records
          .filter(
            record =>
              record.lock === locked.json.id || record.session === shell.id,
          )
          .map(({ verb, outcome }) => `${verb} ${outcome}`)
          .sort(),
      ).toEqual(['end-session success', 'lock success']);
      expect(
        (await here.call('auditor', 'audit/verify', { body: {} })).json.intact,
      ).toBe(true);
    });

    it('does all of it from the periscope command', async () => {
      const periscope = (...args) =>
        capture(
          process.execPath,
          [
            '--require',
            repoPath('node_modules/@backstage/cli/config/nodeTransform.cjs'),
            repoPath('packages/cli/src/index.ts'),
            ...args,
          ],
          {
            env: {
              PERISCOPE_URL: `http://127.0.0.1:${here.port}`,
              PERISCOPE_TOKEN: tokenOf('auditor'),
            },
          },
        );
      const shell = await ShellClient.open(there, 'writer', CAT);
      expect(await periscope('sessions', 'list')).toMatch(
        RegExp(`${shell.id} +user:default/writer +exec +test +shop/web`),
      );
      await periscope('sessions', 'end', shell.id);
      await shell.closed;

      await expect(
        periscope('locks', 'add', 'triager', '--reason=x', '--for=soon'),
      ).rejects.toThrow('a duration such as 30m');
      const [, id] = (
        await periscope(
          'locks',
          'add',
          'triager',
          '--reason=From a terminal',
          '--for=2h',
        )
      ).match(/locks remove (\S+)/);
      expect(await periscope('locks', 'list')).toMatch(
        RegExp(`${id} +user:default/triager .*From a terminal`),
      );
      await becomes('triager', 403);
      await periscope('locks', 'remove', id);
      await becomes('triager', 200);
    });
  },
);
