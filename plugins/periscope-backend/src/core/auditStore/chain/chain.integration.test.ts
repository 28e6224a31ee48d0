import { describeWith, waitFor } from '@periscope/sandbox';
import { join } from 'node:path';
import { runRetention } from '../../../__testUtils__/runRetention';
import { seedHistory } from '../../../__testUtils__/seedHistory';
import { STORES } from '../../../__testUtils__/stores';
import { TestPortal } from '../../../__testUtils__/TestPortal';
import { ENTRY_COLUMNS } from '../auditEntries';
import { ChainKeys } from './ChainKeys';

const KEY = 'a-key-for-the-tests-of-32-characters';
const DAY = 24 * 60 * 60 * 1000;
const MIGRATIONS = { directory: join(__dirname, '../../../../migrations') };

it('hashes an entry as every earlier release did', () => {
  const entry = { record_id: 'a', phase: 'intent', time_ms: 5, dry_run: true };
  const previous = { seq: 1, hash: 'before' };
  // printf '%s' '[1,"before",2,{"record_id":"a","phase":"intent","time_ms":"5","dry_run":"1"}]' | openssl sha256 [-hmac k]
  expect(new ChainKeys({}).link(previous, 2, entry).hash).toBe(
    'none.2f68b51b42162de0d1599e4562d280efd1006bc0c462af3a22b18b019c4c6684',
  );
  expect(new ChainKeys({ key: 'k' }).link(previous, 2, entry).hash).toBe(
    'e9d0e611.284e3107d30ea5b9776e0e9a9a134446d7a3f400e5e19164e22e2f60afaa7455',
  );
});

for (const store of STORES) {
  describeWith(store.needs, `the chain in ${store.name}`, () => {
    let server;
    let portal;
    let histories = 0;

    async function restart(audit) {
      await portal?.stop();
      portal = await TestPortal.start({
        audit,
        database: server.database(`h${histories}`),
      });
    }
    const entries = () => portal.knex('audit_entries');
    const seed = (seeds, key = KEY) => seedHistory(portal.knex, seeds, key);
    const named = (...names) => names.map(name => ({ name }));
    const verify = async body =>
      (await portal.call('auditor', 'audit/verify', { method: 'POST', body }))
        .json;
    const fault = async body => {
      const { firstBroken } = await verify(body);
      return firstBroken && `${firstBroken.fault} ${firstBroken.seq}`;
    };
    const names = async () => (await portal.records()).map(r => r.name);

    beforeAll(async () => {
      server = await store.start();
    });
    beforeEach(async () => {
      histories++;
      await restart({ key: KEY });
    });
    afterAll(async () => {
      await portal?.stop();
      await server?.stop();
    });

    it('verifies for audit admins, and tells the others only whether and when', async () => {
      expect(await verify()).toMatchObject({ intact: true, checked: 0 });
      await seed(Array(700).fill({ name: 'é😀', labels: { a: 'b' } }));
      const result = await verify();
      expect(result).toMatchObject({ intact: true, checked: 700 });

      const status = async as => (await portal.call(as, 'audit/status')).json;
      expect(await status('auditor')).toEqual({
        keyed: true,
        retentionDays: 90,
        mayVerify: true,
        lastVerification: result,
      });
      expect((await status('writer')).lastVerification).toEqual({
        intact: true,
        time: result.time,
      });
      const denied = await portal.call('writer', 'audit/verify', { body: {} });
      expect(denied.status).toBe(403);
      expect(await portal.records('verb=access')).toMatchObject([
        { actor: 'user:default/writer', name: '/audit/verify' },
      ]);
    });

    it('finds an edit of any column, in an intent or an outcome', async () => {
      await seed(named('a', 'b', 'c'));
      const columns = Object.keys(await entries().columnInfo());
      expect(columns.sort()).toEqual([...ENTRY_COLUMNS, 'seq', 'hash'].sort());

      for (const seq of [3, 4]) {
        const row = await entries().where({ seq }).first();
        for (const column of [...ENTRY_COLUMNS, 'hash']) {
          await entries()
            .where({ seq })
            .update({ [column]: column === 'dry_run' ? true : '7' });
          expect([column, await fault()]).toEqual([column, `edited ${seq}`]);
          expect((await portal.call('auditor', 'audit')).status).toBe(200);
          await entries().where({ seq }).update(row);
        }
      }
      expect(await fault()).toBeUndefined();
    });

    it.each([
      [
        'a removed record',
        ['delete from audit_entries where seq in (3, 4)'],
        'removed 5',
      ],
      [
        'a removed outcome',
        ['delete from audit_entries where seq = 4'],
        'removed 5',
      ],
      [
        'a removed beginning',
        ['delete from audit_entries where seq < 3'],
        'removed 3',
      ],
      [
        'a removed end',
        ['delete from audit_entries where seq > 4'],
        'cut-off 5',
      ],
      [
        'two records in each other’s place',
        [
          'update audit_entries set seq = seq + 100 where seq in (1, 2)',
          'update audit_entries set seq = seq - 2 where seq in (3, 4)',
          'update audit_entries set seq = seq - 98 where seq > 100',
        ],
        'edited 1',
      ],
      [
        'a removed end that the head is made to hide',
        [
          'delete from audit_entries where seq > 4',
          'update audit_chain set head_hash = (select hash from audit_entries where seq = 4)',
        ],
        'cut-off 5',
      ],
      [
        'an added record',
        [
          `insert into audit_entries (seq, record_id, phase, time_ms, hash)
           select 7, 'made-up', phase, time_ms, hash from audit_entries where seq = 5`,
        ],
        'edited 7',
      ],
      [
        'a removal that passes for retention',
        [
          'update audit_chain set expired_seq = 2, expired_hash = (select hash from audit_entries where seq = 2)',
          'delete from audit_entries where seq < 3',
        ],
        'removed 2',
      ],
      [
        'a record hidden from filters',
        [`delete from audit_terms where term = 'name:b'`],
        'hidden 3',
      ],
    ])(
      'finds %s, also after more is appended',
      async (_, statements, expected) => {
        await seed(named('a', 'b', 'c'));
        for (const statement of statements) {
          await portal.knex.raw(statement);
        }
        expect(await fault()).toBe(expected);
        await seed(named('d'));
        expect((await verify()).intact).toBe(false);
        expect(portal.logLines.join()).toContain('does not verify');
      },
    );

    it('shows no outcome from outside the chain', async () => {
      await seed([{ timeMs: 1, result: null }]);
      const { record_id } = await entries().first();
      await entries().insert({
        seq: -1,
        record_id,
        phase: 'outcome',
        time_ms: 1,
        outcome: 'success',
      });
      expect(await portal.records()).toMatchObject([{ outcome: 'unknown' }]);
    });

    it('logs its head, by which a tail that was cut off with care is noticed', async () => {
      await seed(named('a', 'b', 'c'));
      await restart({ key: KEY });
      const [, head] = await waitFor('the head', async () =>
        portal.logLines.join().match(/head is (6:[\w.]+)/),
      );
      expect(await fault({ head })).toBeUndefined();

      await entries().where('seq', '>', 4).delete();
      await portal.knex('audit_terms').where('seq', '>', 4).delete();
      const { hash } = await entries().where({ seq: 4 }).first();
      await portal.knex('audit_chain').update({ head_seq: 4, head_hash: hash });
      expect(await fault()).toBeUndefined();
      expect(await fault({ head })).toBe('cut-off 5');
      await seed(named('d', 'e'));
      expect(await fault({ head })).toBe('cut-off 6');
      expect((await verify({ head: '6' })).error.message).toContain(
        'body.head: expected a head',
      );
    });

    it('takes entries without the key, or with another, only as app-config allows', async () => {
      await seed([{ name: 'unkeyed', timeMs: Date.now() - DAY }], '');
      await seed(named('old key'), 'the old key');
      await seed(named('new key'));
      expect((await verify()).firstBroken.message).toContain('unkeyedThrough');

      await restart({ key: KEY, unkeyedThrough: 2 });
      expect(await fault()).toBe('unknown-key 3');
      await restart({
        key: KEY,
        unkeyedThrough: 2,
        previousKeys: ['the old key'],
      });
      expect(await fault()).toBeUndefined();

      await seed([{ name: 'forged', timeMs: 1 }], '');
      expect(await fault()).toBe('unknown-key 7');
      const stored = JSON.stringify([await entries(), portal.logLines]);
      expect(stored).not.toContain(KEY);
    });

    it('expires records after 90 days, or as set, and the rest verifies', async () => {
      const aged = days => ({
        name: `${days}`,
        timeMs: Date.now() - days * DAY,
      });
      await seed([...Array(1200).fill(aged(91)), aged(89), aged(5)]);
      await runRetention(portal);
      expect(await names()).toEqual(['5', '89']);
      expect(await entries()).toHaveLength(5);
      expect(await portal.knex('audit_terms')).toHaveLength(2);
      expect(await verify()).toMatchObject({ intact: true, checked: 2 });

      await restart({ key: KEY, retentionDays: 7 });
      await runRetention(portal);
      await seed(named('new'));
      expect(await names()).toEqual(['new', '5']);
      expect(await verify()).toMatchObject({ intact: true, checked: 2 });
    });

    it('keeps everything if set to, and still verifies on schedule', async () => {
      await restart({ key: KEY, retentionDays: 'forever' });
      await seed([{ name: 'ancient', timeMs: 1 }]);
      await runRetention(portal);
      expect(await names()).toEqual(['ancient']);
      expect((await portal.call('auditor', 'audit/status')).json).toMatchObject(
        {
          retentionDays: null,
          lastVerification: { intact: true, checked: 1 },
        },
      );
    });

    it('does not let retention wipe out the traces of a back-dated record', async () => {
      await seed(named('a', 'b'));
      await entries().where('seq', '<', 3).update({ time_ms: 1 });
      await runRetention(portal);
      expect(await names()).toEqual(['b']);
      expect(await fault()).toBe('expired-broken 1');
    });

    it('chains and indexes the entries of the first schema, and migrates down again', async () => {
      const { knex } = portal;
      await knex.migrate.rollback(MIGRATIONS, true);
      await knex.migrate.up(MIGRATIONS);
      const intent = {
        phase: 'intent',
        time_ms: Date.now() - DAY,
        actor: 'user:default/writer',
        actor_groups: '[]',
        cluster: 'test',
        verb: 'create',
        namespace: 'shop',
        labels: ',backstage.io/kubernetes-id=checkout,',
        dry_run: false,
      };
      for (const row of [
        { ...intent, seq: 2, record_id: 'a', request_id: 'a' },
        { ...intent, seq: 5, record_id: 'b', request_id: 'b', name: 'crashed' },
        {
          seq: 900,
          record_id: 'a',
          phase: 'outcome',
          time_ms: 1,
          outcome: 'denied',
          name: 'given',
        },
      ]) {
        await entries().insert(row);
      }

      await restart({ key: KEY });
      // The database alone says that they are old, so they get no key.
      expect(await fault()).toBe('unknown-key 2');
      await restart({ key: KEY, unkeyedThrough: 900 });
      expect(await verify()).toMatchObject({ intact: true, checked: 2 });
      const history = await portal.records('entityRef=checkout');
      expect(history).toMatchObject([
        { name: 'crashed', outcome: 'unknown', mode: 'tier' },
        { name: 'given', outcome: 'denied' },
      ]);
      expect(await portal.records('outcome=unknown')).toEqual([history[0]]);
      expect(await portal.records('name=given')).toEqual([history[1]]);

      await seed(named('new'));
      const whole = await portal.records();
      while (await portal.knex.schema.hasTable('audit_chain')) {
        await portal.knex.migrate.down(MIGRATIONS);
      }
      await restart({});
      expect(await portal.records()).toEqual(whole);
      expect(await verify()).toMatchObject({ intact: true, checked: 3 });
    });

    it('lets concurrent records share a commit', async () => {
      let commits = 0;
      portal.knex.on('query', ({ sql }) => {
        commits += sql.startsWith('insert into audit_entries') ? 1 : 0;
      });
      await Promise.all(
        Array.from({ length: 50 }, (_, index) =>
          portal.call(`stranger${index}`, 'audit'),
        ),
      );
      expect(await verify()).toMatchObject({ intact: true, checked: 50 });
      expect(commits).toBeGreaterThan(0);
      expect(commits).toBeLessThan(100);
    });
  });
}
