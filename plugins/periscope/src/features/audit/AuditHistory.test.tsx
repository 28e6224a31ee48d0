import { act, fireEvent, screen } from '@testing-library/react';
import {
  button,
  choose,
  click,
  renderScreen,
} from '../../__testUtils__/renderScreen';
import { AuditHistory } from './AuditHistory';

const ENTITY = 'component:default/checkout';
const RECORD = {
  id: 'record-1',
  requestId: 'request-1',
  time: '2026-03-05T10:00:00Z',
  actor: 'user:default/writer',
  groups: [],
  mode: 'tier',
  tier: 'write',
  verb: 'exec',
  cluster: 'prod',
  namespace: 'shop',
  kind: 'Pod',
  name: 'web-0',
  outcome: 'success',
  grant: 'grant-1',
};
const DETAILS = '/?record=record-1&recordRequest=request-1';

async function show(url: string, items: object[] = []) {
  const { sent } = await renderScreen(
    <AuditHistory
      entityRef={ENTITY}
      ReplayButton={({ id }) => <>Replay of {id}</>}
    />,
    {
      'GET whoami': { auditScope: 'all' },
      'GET audit/status': { keyed: true, retentionDays: null },
      'GET audit/histogram': { total: 0, buckets: [] },
      'GET audit': { items },
    },
    url,
  );
  return { lastQuery: () => sent('GET audit').at(-1)?.query };
}

describe('AuditHistory', () => {
  it("sends the filters with the tab's service, and a text filter only on Enter", async () => {
    const { lastQuery } = await show('/?verb=restart&entityRef=another');
    const user = screen.getByRole('combobox', { name: 'User' });
    fireEvent.change(user, { target: { value: ' writer ' } });
    expect(lastQuery()).not.toHaveProperty('actor');
    fireEvent.keyDown(user, {
      key: 'Enter',
    });
    await click(button('More filters'));
    await choose(/Outcome/, 'Denied');
    expect(lastQuery()).toMatchObject({
      entityRef: ENTITY,
      verb: 'restart',
      actor: 'writer',
      outcome: 'denied',
    });

    await click(button('Clear filters'));
    expect(lastQuery()).toEqual({
      entityRef: ENTITY,
      limit: '25',
      group: 'apply',
    });
  });

  it('names an invalid filter in the URL, and neither lists nor exports', async () => {
    const { lastQuery } = await show('/?outcome=maybe');
    expect(screen.getByRole('alert').textContent).toContain(
      '"maybe" is not an outcome',
    );
    expect(button('Export').disabled).toBe(true);
    expect(lastQuery()).toBeUndefined();
  });

  it("opens a record from the URL, and filters by the record's grant", async () => {
    const { lastQuery } = await show(DETAILS, [RECORD]);
    const { textContent } = screen.getByRole('dialog');
    expect(textContent).toContain('Success: exec Pod web-0');
    expect(textContent).toContain('Temporary accessGrantgrant-1');
    expect(textContent).not.toContain('Replay');

    await click(button('Filter by this grant'));
    expect(screen.queryByRole('dialog')).toBeNull();
    expect(lastQuery()).toMatchObject({ grant: 'grant-1' });
  });

  it('suggests the values of recent records, once a filter has the focus', async () => {
    await show('/', [RECORD]);
    const cluster = screen.getByRole('combobox', { name: 'Cluster' });
    expect(cluster.list.options).toHaveLength(0);
    await act(async () => cluster.focus());
    expect([...cluster.list.options].map(({ value }) => value)).toEqual([
      'prod',
    ]);
  });

  it('shows a reason and the changes as text, and warns of a write that slipped in', async () => {
    const changes = [
      { path: 'spec.replicas', from: 2, to: 3 },
      { path: 'data.url' },
    ];
    await show(DETAILS, [
      {
        ...RECORD,
        note: '<b>why</b>',
        changes,
        concurrentWrite: true,
        concurrentPaths: ['spec.paused'],
      },
    ]);
    const { textContent } = screen.getByRole('dialog');
    expect(textContent).toContain('Reason<b>why</b>');
    expect(textContent).toMatch(
      /Another write.*It changed spec.paused.*spec.replicas- +2\+ +3 +data.url +\(values not shown\)/,
    );
  });

  it("shows the page's replay button for a recorded shell", async () => {
    await show(DETAILS, [{ ...RECORD, recording: 'cast-1', ended: 'exited' }]);
    expect(screen.getByRole('dialog').textContent).toContain(
      'Replay of cast-1',
    );
  });
});
