import { waitFor } from '@testing-library/react';
import { indentJson } from './lines/indentJson';
import { spansOf } from './lines/spansOf';
import { LogSession } from './LogSession';
import { MAX_ROWS } from './LogWindow';

const line = (n, more = {}) => ({
  time: `2026-03-05T10:00:00.${String(n).padStart(9, '0')}Z`,
  ...{ cluster: 'c', namespace: 'n', pod: 'p', container: 'x' },
  message: `${n}`,
  ...more,
});
const lines = (from, count) =>
  Array.from({ length: count }, (_, i) => line(from + i));
const READY = { notice: 'ready', hasMore: false };

/** Each answer is a list of batches; an Error among them breaks it, and otherwise it stays open. */
function sessionWith(...answers) {
  const queries = [];
  async function* logs(_, query) {
    queries.push(query);
    for (const batch of answers.shift()) {
      if (batch instanceof Error) {
        throw batch;
      }
      yield await (typeof batch === 'function' ? batch() : batch);
    }
    await new Promise(() => {});
  }
  const session = new LogSession({ read: logs }, { entityRef: 'a' }, {});
  session.jumpTo('tail');
  return { session, queries };
}

it('goes on from its last whole line after a break, and shows none twice', async () => {
  const { session, queries } = sessionWith(
    [[line(1), line(2, { partial: true }), READY], new Error('lost')],
    [[line(2, { message: 'whole' }), line(3), READY]],
  );
  await waitFor(() => expect(session.view.rows).toHaveLength(3), {
    timeout: 5000,
  });
  expect(session.view.rows.map(row => row.message)).toEqual([
    '1',
    'whole',
    '3',
  ]);
  expect(queries[1].resume).toEqual([
    { time: line(1).time, source: 'c/n/p/x', repeat: 0 },
  ]);
});

it('keeps a bounded window: the newest at the end, and what is being read anywhere else', async () => {
  const { session } = sessionWith([
    [...lines(0, MAX_ROWS + 5), READY],
    () => {
      session.isAtEnd = false;
      return lines(MAX_ROWS + 5, 5);
    },
  ]);
  await waitFor(() => expect(session.view.status).toBe('paused'));
  const { rows, hasOlder, hasNewer } = session.view;
  expect([rows.length, rows[0].message, hasOlder, hasNewer]).toEqual([
    MAX_ROWS,
    '5',
    true,
    true,
  ]);
});

it('cuts a line at its colours and at a match across them', () => {
  const spans = spansOf('a\x1b[1;38;5;196mbc\x1b[0md\x1b[2K<b>', [[2, 4]], 6);
  expect(
    spans.map(({ text, isMatch, style }) => [text, isMatch, style.fontWeight]),
  ).toEqual([
    ['a', false, undefined],
    ['b', false, 'bold'],
    ['c', true, 'bold'],
    ['d', true, undefined],
    ['<b', false, undefined],
  ]);
  expect(spans[1].style.color).toContain('rgb(255 0 0)');
});

it('indents JSON without changing a value', () => {
  expect(indentJson('{"id":9007199254740993,"a":["x,{\\"",{}]}')).toBe(
    '{\n  "id": 9007199254740993,\n  "a": [\n    "x,{\\"",\n    {}\n  ]\n}',
  );
});
