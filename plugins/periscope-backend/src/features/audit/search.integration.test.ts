import { describeWith, waitFor } from '@periscope/sandbox';
import fc from 'fast-check';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { service } from '../../__testUtils__/entities';
import { seedHistory } from '../../__testUtils__/seedHistory';
import { STORES } from '../../__testUtils__/stores';
import { TestPortal } from '../../__testUtils__/TestPortal';

const MINUTE = 60_000;
const START = Date.parse('2026-03-05T10:00:00Z');
const iso = ms => new Date(ms).toISOString();

/** By RFC 4180. */
function readCsv(csv, separator = ',') {
  const cell = new RegExp(
    `(?:"((?:[^"]|"")*)"|([^${separator}\r\n]*))(${separator}|\r\n)`,
    'gy',
  );
  const rows = [[]];
  for (const [, quoted, plain, end] of csv.matchAll(cell)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end === '\r\n') {
      rows.push([]);
    }
  }
  return rows.slice(0, -1);
}

for (const store of STORES) {
  describeWith(store.needs, `searching the history in ${store.name}`, () => {
    let server;
    let portal;
    let histories = 0;
    const seed = seeds => seedHistory(portal.knex, seeds);

    async function allPages(query) {
      const items = [];
      let cursor = '';
      do {
        const { json } = await portal.call(
          'auditor',
          `audit?${query}&cursor=${cursor}`,
        );
        items.push(...json.items);
        cursor = json.nextCursor;
      } while (cursor);
      return items;
    }

    beforeAll(async () => {
      server = await store.start();
    });
    beforeEach(async () => {
      portal = await TestPortal.start({
        database: server.database(`h${++histories}`),
        entities: [
          service('web', {
            'backstage.io/kubernetes-label-selector': 'app in (a,b)',
          }),
        ],
      });
    });
    afterEach(() => portal.stop());
    afterAll(() => server?.stop());

    it('gives the same records in pages, histogram and export, for generated filters', async () => {
      const fields = {
        actor: fc.constantFrom('user:default/a', 'user:default/b'),
        verb: fc.constantFrom('patch', 'create'),
        cluster: fc.constantFrom('one', 'two'),
        namespace: fc.constantFrom('shop', 'bank'),
        name: fc.constantFrom('x', 'y', 'z'),
        outcome: fc.constantFrom('success', 'denied', 'failure', 'unknown'),
      };
      const app = fc.constantFrom('a', 'b', 'c', 'd');
      const made = await fc.sample(
        fc.record({
          ...fields,
          before: app,
          after: app,
          crashed: fc.boolean(),
          skew: fc.nat(5),
        }),
        { seed: 8, numRuns: 300 },
      );
      // Times are a little out of order, as those of several replicas are.
      const truth = made.map((record, index) => ({
        ...record,
        requestId: `r${index}`,
        timeMs: START + (index - record.skew) * MINUTE,
        after:
          record.crashed && record.outcome === 'unknown'
            ? undefined
            : record.after,
      }));
      await seed(
        truth.map(({ outcome, before, after, name, ...record }) => ({
          ...record,
          name: after && record.verb === 'create' ? undefined : name,
          labels: { app: before },
          result: after ? { outcome, name, labels: { app: after } } : null,
        })),
      );

      const time = fc
        .integer({ min: -20, max: 320 })
        .map(n => iso(START + n * MINUTE));
      const filters = fc.subarray(
        [...Object.keys(fields), 'from', 'to', 'entityRef'],
        { maxLength: 3 },
      );
      const values = fc.record({
        ...fields,
        from: time,
        to: time,
        entityRef: fc.constant('web'),
      });
      const matches = (record, key, value) =>
        ({
          from: iso(record.timeMs) >= value,
          to: iso(record.timeMs) <= value,
          entityRef: [record.before, record.after].some(label =>
            ['a', 'b'].includes(label),
          ),
        })[key] ?? record[key] === value;

      await fc.assert(
        fc.asyncProperty(filters, values, async (keys, value) => {
          const query = new URLSearchParams(keys.map(key => [key, value[key]]));
          const expected = truth
            .filter(record =>
              keys.every(key => matches(record, key, value[key])),
            )
            .map(({ requestId }) => requestId)
            .reverse();
          const paged = await allPages(`${query}&limit=37`);
          expect(paged.map(({ requestId }) => requestId)).toEqual(expected);

          const { buckets, total } = (
            await portal.call('auditor', `audit/histogram?${query}`)
          ).json;
          const counted = buckets.flatMap(({ counts }) =>
            Object.values(counts),
          );
          expect([total, counted.reduce((a, b) => a + b, 0)]).toEqual([
            expected.length,
            expected.length,
          ]);
          expect(buckets.length).toBeLessThanOrEqual(61);
        }),
        { seed: 8, numRuns: 100 },
      );
      const exported = await portal.call('auditor', 'audit/export?cluster=one');
      expect(
        exported.text
          .trim()
          .split('\n')
          .map(line => JSON.parse(line)),
      ).toEqual(await allPages('cluster=one'));
    });

    it('counts by time and outcome', async () => {
      await seed([
        { timeMs: START },
        { timeMs: START + MINUTE - 1, result: { outcome: 'denied' } },
        { timeMs: START + 2 * MINUTE },
      ]);
      const { json } = await portal.call(
        'auditor',
        `audit/histogram?from=${iso(START)}&to=${iso(START + 60 * MINUTE)}`,
      );
      expect(json).toMatchObject({
        bucketMs: MINUTE,
        total: 3,
        truncated: false,
      });
      expect(json.buckets.slice(0, 3)).toEqual([
        { start: iso(START), counts: { success: 1, denied: 1 } },
        { start: iso(START + MINUTE), counts: {} },
        { start: iso(START + 2 * MINUTE), counts: { success: 1 } },
      ]);
    });

    it('shows an apply once, however the pages fall and whatever ran beside it', async () => {
      const document = (index, dryRun, outcome = 'success') => ({
        requestId: 'big',
        name: `d${index}`,
        verb: 'apply',
        details: { document: index },
        dryRun,
        result: { outcome },
      });
      const many = Array.from({ length: 150 }, (_, index) => index);
      await seed([
        { name: 'before' },
        ...many.map(index => document(index, true)),
        { name: 'beside' },
        { ...document(0, true), requestId: 'small', name: 'alone' },
        ...many.map(index =>
          document(index, false, index ? 'success' : 'denied'),
        ),
        { name: 'after' },
      ]);
      for (const limit of [1, 2, 50]) {
        const items = await allPages(`group=apply&limit=${limit}`);
        expect(items.map(({ name, apply }) => apply ?? name)).toEqual([
          'after',
          {
            documents: 150,
            outcomes: { success: 149, denied: 1 },
            dryRun: false,
          },
          'alone',
          'beside',
          'before',
        ]);
      }
      expect(await allPages('group=apply&outcome=denied')).toMatchObject([
        { name: 'd0' },
      ]);
    });

    it('keeps text as text in a spreadsheet, and whole in NDJSON', async () => {
      const cells = {
        '=HYPERLINK("http://example.com")': `'=HYPERLINK("http://example.com")`,
        '+1': "'+1",
        '-2': "'-2",
        '@SUM(A1)': "'@SUM(A1)",
        '  =1': "'  =1",
        '＝1': "'＝1",
        'a;=1+1': "a;'=1+1",
        '007': "'007",
        '1e5': "'1e5",
        '3-4': "'3-4",
        'a,"b" é<b>': 'a,"b" é<b>',
        'web-1': 'web-1',
      };
      await seed(
        Object.keys(cells)
          .map(name => ({ name, details: { note: 'one\n=two' } }))
          .reverse(),
      );

      const reply = await portal.call(
        'auditor',
        'audit/export?format=csv&verb=patch',
      );
      expect(reply.headers['content-type']).toBe('text/csv; charset=utf-8');
      expect(reply.headers['content-disposition']).toMatch(
        /^attachment; .*\.csv"$/,
      );
      const [head, ...rows] = readCsv(reply.text.replace(/^\uFEFF/, ''));
      expect(rows.map(row => row[head.indexOf('name')])).toEqual(
        Object.values(cells),
      );
      expect(rows[0][head.indexOf('note')]).toBe("one\n'=two");
      expect(rows.every(row => row.length === head.length)).toBe(true);

      const lines = (
        await portal.call('auditor', 'audit/export?verb=patch')
      ).text
        .trim()
        .split('\n');
      expect(lines.map(line => JSON.parse(line).name)).toEqual(
        Object.keys(cells),
      );
    });

    it('records an export first, with how it ended, and gives none without a record', async () => {
      await seed(Array(1200).fill({ name: 'x' }));
      await portal.call('writer', 'audit/export?format=csv&name=x');
      expect(await portal.records('verb=export')).toMatchObject([
        {
          actor: 'user:default/writer',
          cluster: '',
          outcome: 'success',
          format: 'csv',
          filters: 'name=x',
          exported: 1200,
        },
      ]);

      const [reject, allow] = store.reject('intent');
      await portal.knex.raw(reject);
      expect((await portal.call('writer', 'audit/export')).status).toBe(503);
      await portal.knex.raw(allow);
    });

    it('reads no faster than the client, and cuts the connection when the store fails', async () => {
      await seed(Array(6000).fill({ details: { note: 'x'.repeat(5000) } }));
      const [left, failed] = [
        await portal.stream('auditor', 'audit/export'),
        await portal.stream('auditor', 'audit/export'),
      ];
      expect((await portal.call('auditor', 'audit/export')).status).toBe(429);

      await once(left, 'readable');
      left.destroy();
      const [record] = await waitFor('the record', async () => {
        const found = await portal.records('verb=export&outcome=failure');
        return found.length > 0 && found;
      });
      expect(record.exported).toBeLessThan(6000);

      await portal.knex.schema.renameTable('audit_entries', 'away');
      await expect(text(failed)).rejects.toThrow('aborted');
      await portal.knex.schema.renameTable('away', 'audit_entries');
    });
  });
}
