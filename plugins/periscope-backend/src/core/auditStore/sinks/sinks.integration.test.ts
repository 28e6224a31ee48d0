import { mockServices } from '@backstage/backend-test-utils';
import { describeWith, waitFor } from '@periscope/sandbox';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { extendedWith } from '../../../__testUtils__/extendedWith';
import { runRetention } from '../../../__testUtils__/runRetention';
import { seedHistory } from '../../../__testUtils__/seedHistory';
import { STORES } from '../../../__testUtils__/stores';
import { TestPortal } from '../../../__testUtils__/TestPortal';
import { SinkCursor } from './SinkCursor';
import { SINK_TIMING, SinkDelivery } from './SinkDelivery';

const DAY = 24 * 60 * 60 * 1000;
const MIGRATIONS = { directory: join(__dirname, '../../../../migrations') };
const QUICK = { ...SINK_TIMING, pollMs: 10, firstPauseMs: 20 };

const named = (...names) => names.map(name => ({ name }));
const aged = (name, days) => ({ name, timeMs: Date.now() - days * DAY });
const until = (what, check) => waitFor(what, check, { timeoutMs: 20_000 });

/** Keeps the batches that `before` lets through. */
function mockSink(id = 'siem') {
  const sink = {
    id,
    batches: [],
    before: async (_events, _options) => {},
    async write(events, options) {
      await sink.before(events, options);
      sink.batches.push(events);
    },
    events: () => sink.batches.flat(),
    story: () => sink.events().map(e => `${e.record.name} ${e.record.outcome}`),
    has: count => until(`${count} events`, () => sink.events().length >= count),
    goDown() {
      sink.before = () => Promise.reject(new Error('SIEM is down'));
    },
    comeBack() {
      sink.before = async () => {};
    },
  };
  return sink;
}

for (const store of STORES) {
  describeWith(store.needs, `audit sinks on ${store.name}`, () => {
    let server;
    let portal;
    let histories = 0;
    let deliveries = [];

    async function restart(...auditSinks) {
      await portal?.stop();
      portal = await TestPortal.start({
        database: server.database(`h${histories}`),
        features: [extendedWith({ auditSinks })],
      });
    }
    const seed = seeds => seedHistory(portal.knex, seeds);
    const logged = text => portal.logLines.filter(line => line.includes(text));
    const kept = async () => (await portal.records()).map(r => r.name);
    const cursor = () => new SinkCursor(portal.knex, 'siem');
    const caughtUp = () =>
      until('the cursor', async () => (await cursor().backlog()).entries === 0);
    const latest = name =>
      portal.measured.findLast(m => m.name === `periscope.audit.sink.${name}`);

    /** One replica's loop, with short pauses. */
    async function deliverTo(sink, timing = {}) {
      const delivery = new SinkDelivery(
        portal.knex,
        sink,
        {
          logger: mockServices.logger.mock(),
          meters: { sinkLag() {}, sinkDelivery() {} },
        },
        { ...QUICK, ...timing },
      );
      deliveries.push(delivery);
      await delivery.register();
      delivery.start();
    }

    beforeAll(async () => {
      server = await store.start();
    });
    beforeEach(() => {
      histories++;
    });
    afterEach(async () => {
      await Promise.all(deliveries.map(delivery => delivery.stop()));
      deliveries = [];
    });
    afterAll(async () => {
      await portal?.stop();
      await server?.stop();
    });

    it("gives a call's intent and outcome, as the API shows the record, with a head that verifies", async () => {
      const sink = mockSink();
      await restart(sink);
      await portal.call('outsider', 'audit');
      await sink.has(2);

      const [record] = await portal.records();
      const [intent, outcome] = sink.events();
      expect(intent).toMatchObject({
        key: `${record.id}:intent`,
        sequence: 1,
        phase: 'intent',
        time: record.time,
        record: { id: record.id, outcome: 'pending' },
      });
      expect(outcome).toMatchObject({
        key: `${record.id}:outcome`,
        sequence: 2,
      });
      expect(outcome.record).toEqual(record);
      const body = { head: outcome.head };
      const { json } = await portal.call('auditor', 'audit/verify', { body });
      expect(json).toMatchObject({ intact: true, head: outcome.head });
    });

    it('upgrades a database of the first six migrations, and delivers what it holds', async () => {
      await restart();
      await portal.knex.migrate.rollback(MIGRATIONS, true);
      for (let applied = 0; applied < 6; applied++) {
        await portal.knex.migrate.up(MIGRATIONS);
      }
      expect(await portal.knex.schema.hasTable('audit_sinks')).toBe(false);
      await seed([{ name: 'crashed', result: null }, { name: 'done' }]);
      const before = await portal.knex('audit_entries').orderBy('seq');

      const sink = mockSink();
      await restart(sink);
      await sink.has(3);
      expect(sink.story()).toEqual([
        'crashed pending',
        'done pending',
        'done success',
      ]);
      expect(await portal.knex('audit_entries').orderBy('seq')).toEqual(before);
    });

    it('misses nothing across an outage and a restart, reports the lag, and delays no other sink', async () => {
      const [sink, other] = [mockSink(), mockSink('other')];
      await restart(other, sink);
      await seed(named('before'));
      await sink.has(2);
      await caughtUp();

      sink.goDown();
      await seed([aged('during', 1)]);
      await other.has(4);
      await until('the failure', () => logged('SIEM is down').length > 0);
      expect(logged('"siem" is 2 entries behind')).toHaveLength(1);
      expect(portal.measured).toContainEqual({
        name: 'periscope.audit.sink.deliveries',
        value: 1,
        attributes: { sink: 'siem', result: 'failed' },
      });

      await restart(sink);
      await until('the lag', () => latest('lag')?.value >= DAY / 1000);
      expect(latest('backlog')).toMatchObject({ value: 2 });
      await seed(named('after'));
      sink.comeBack();
      await sink.has(6);
      expect(sink.events().map(e => e.sequence)).toEqual([1, 2, 3, 4, 5, 6]);
      await until('no lag', () => latest('lag').value === 0);
    }, 60_000);

    it('answers users while a sink hangs, and aborts the write at shutdown', async () => {
      const sink = mockSink();
      let signal;
      sink.before = (_, options) => {
        ({ signal } = options);
        return new Promise((__, reject) => (signal.onabort = reject));
      };
      await restart(sink);
      await seed(named('a'));
      await until('the write', () => signal);
      expect((await portal.call('outsider', 'audit')).status).toBe(403);
      expect(await portal.records()).toHaveLength(2);
      expect(signal.aborted).toBe(false);

      sink.comeBack();
      await restart(sink);
      expect(signal.aborted).toBe(true);
      await sink.has(4);
    });

    it('bounds a batch by count and by size', async () => {
      await restart();
      const groups = Array(1000).fill(`group:default/${'g'.repeat(60)}`);
      await seed([{ result: null }, ...Array(120).fill({})]);
      await seed(Array(20).fill({ groups }));
      const sink = mockSink();
      await deliverTo(sink);
      await sink.has(281);

      expect(sink.events().map(e => e.sequence)).toEqual(
        Array.from({ length: 281 }, (_, i) => i + 1),
      );
      expect(Math.max(...sink.batches.map(batch => batch.length))).toBe(100);
      const sizes = sink.batches.map(batch => JSON.stringify(batch).length);
      expect(Math.max(...sizes)).toBeLessThanOrEqual(1024 * 1024);
      // This outcome's intent was in the batch before.
      expect(sink.batches[1][0]).toMatchObject({
        phase: 'outcome',
        record: { actor: 'user:default/writer', outcome: 'success' },
      });
    });

    it('repeats a batch that timed out or failed, with the same keys and longer pauses', async () => {
      await restart();
      await seed(named('a'));
      const sink = mockSink();
      const tries = [];
      sink.before = (events, { signal }) => {
        tries.push({ keys: events.map(e => e.key), signal, at: Date.now() });
        if (tries.length === 1) {
          return new Promise(() => {});
        }
        if (tries.length < 4) {
          throw new Error('not yet');
        }
        return undefined;
      };
      await deliverTo(sink, { writeDeadlineMs: 200, firstPauseMs: 100 });
      await sink.has(2);

      expect(tries.map(one => one.keys)).toEqual(Array(4).fill(tries[0].keys));
      expect(tries[0].signal.aborted).toBe(true);
      expect(tries[2].at - tries[1].at).toBeGreaterThanOrEqual(195);
      expect(tries[3].at - tries[2].at).toBeGreaterThanOrEqual(395);
    });

    it('lets one of several replicas deliver at a time, in order, while records are appended', async () => {
      await restart();
      const sink = mockSink();
      let writing = 0;
      let mostAtOnce = 0;
      sink.before = async () => {
        mostAtOnce = Math.max(mostAtOnce, ++writing);
        await sleep(30);
        writing--;
      };
      await Promise.all([1, 2, 3].map(() => deliverTo(sink)));
      for (let round = 0; round < 10; round++) {
        await Promise.all([1, 2, 3].map(() => seed(Array(10).fill({}))));
        await sleep(20);
      }
      await sink.has(600);
      expect(mostAtOnce).toBe(1);
      expect(sink.events().map(e => e.sequence)).toEqual(
        Array.from({ length: 600 }, (_, i) => i + 1),
      );
    });

    it('takes over from a replica that froze, which can then no longer move the cursor', async () => {
      await restart();
      await seed(named('a'));
      await cursor().register();
      const frozen = await cursor().lease(1000);
      expect(await cursor().lease(1000)).toBeUndefined();

      const sink = mockSink();
      await deliverTo(sink);
      await sink.has(2);
      await caughtUp();
      await cursor().advance(frozen, 1);
      await cursor().fail(frozen, DAY);
      expect(await cursor().backlog()).toMatchObject({
        entries: 0,
        isFree: true,
      });
    });

    it('keeps expired records until the sink has them, and says so', async () => {
      const sink = mockSink();
      await restart(sink);
      await seed([aged('delivered', 200), aged('split', 100)]);
      await sink.has(4);
      await caughtUp();
      sink.goDown();
      // The sink has had the intent of this record, and not its outcome.
      await portal.knex('audit_sinks').update({ delivered_seq: 3 });
      await seed([aged('owed', 95), aged('recent', 1)]);

      await runRetention(portal);
      expect(await kept()).toEqual(['recent', 'owed', 'split']);
      expect(logged('Expired audit records are kept')).toHaveLength(1);

      sink.batches = [];
      sink.comeBack();
      await caughtUp();
      expect(sink.story()).toEqual([
        'split success',
        'owed pending',
        'owed success',
        'recent pending',
        'recent success',
      ]);
      await runRetention(portal);
      expect(await kept()).toEqual(['recent']);
    }, 90_000);

    it('waits a week for a sink that was removed, and then says what it lets go', async () => {
      await restart(mockSink());
      await restart();
      await seed([aged('owed', 100)]);
      const lastSeen = days =>
        portal.knex('audit_sinks').update({ seen_ms: Date.now() - days * DAY });

      await lastSeen(6);
      await runRetention(portal);
      expect(await kept()).toEqual(['owed']);

      await lastSeen(8);
      await runRetention(portal);
      expect(await kept()).toEqual([]);
      expect(logged('no longer keeps the 2 entries')).toHaveLength(1);
      expect(await portal.knex('audit_sinks')).toEqual([]);
    }, 60_000);

    it('logs an error if entries were removed before a sink had them, and goes on', async () => {
      await restart();
      await seed([aged('had', 100), aged('lost', 100), aged('kept', 1)]);
      await runRetention(portal);
      await cursor().register();
      await portal.knex('audit_sinks').update({ delivered_seq: 2 });

      const sink = mockSink();
      await restart(sink);
      await until('the error', () => logged('has missed 2 entries').length > 0);
      expect(sink.story()).toEqual(['kept pending', 'kept success']);
    }, 60_000);
  });
}
