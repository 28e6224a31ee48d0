import { itemRows } from './itemRows';

const item = (kind: string, name: string, owner?: string, more = {}) => ({
  apiVersion: 'v1',
  kind,
  namespace: 'shop',
  name,
  status: 'Running',
  health: 'healthy',
  columns: {},
  owner: owner && { kind: owner.split('/')[0], name: owner.split('/')[1] },
  ...more,
});
const FAILING = { health: 'failing', status: 'CrashLoopBackOff' };
const ITEMS = [
  item('Pod', 'web-10', 'Deployment/web'),
  item('Pod', 'web-9', 'Deployment/web'),
  item('Pod', 'web-z', 'Deployment/web', FAILING),
  item('Pod', 'web-y', 'Deployment/web', FAILING),
  item('Pod', 'run-1', 'Job/run'),
  item('Pod', 'loop', 'Pod/loop'),
  item('Pod', 'orphan', 'Deployment/gone', {
    status: 'Pending',
    health: 'progressing',
    columns: { Node: '<none>' },
  }),
  item('Job', 'run', 'CronJob/report'),
  item('CronJob', 'report'),
  item('Deployment', 'web'),
];
const outline = (filter: string) =>
  itemRows(ITEMS, filter, 'kind')
    .map(({ depth, name }) => '>'.repeat(depth) + name)
    .join(' ');

describe('itemRows', () => {
  it('puts each object under its owner, failing pods first, and loses none', () => {
    expect(outline('')).toBe(
      'web >web-y >web-z >web-9 >web-10 report >run >>run-1 loop orphan',
    );
  });

  it("keeps a match's owners and children", () => {
    expect([outline('crashloop Z'), outline('cronjob'), outline('.*')]).toEqual(
      ['web >web-z', 'report >run >>run-1', ''],
    );
  });
});
