import { matchRecords } from './matchRecords';
import { revisionsOf, rolloutsOf } from './sources/rollouts';
import { toEntry } from './wording';

const VALUE = 'spec.template.spec.containers[0].env[0].value';
const at = (minute: number) =>
  new Date(Date.UTC(2026, 2, 5, 10, minute)).toISOString();

const WEB = {
  apiVersion: 'apps/v1',
  kind: 'Deployment',
  metadata: { name: 'web', namespace: 'shop', uid: 'web' },
};

/** `revisions` are those that it has been used for. */
const replicaSet = (
  value: string,
  revisions: number[],
  created: number,
  written: number,
) => ({
  apiVersion: 'apps/v1',
  kind: 'ReplicaSet',
  metadata: {
    name: `web-${value}`,
    creationTimestamp: at(created),
    ownerReferences: [{ uid: 'web' }],
    annotations: {
      'deployment.kubernetes.io/revision': String(revisions.at(-1)),
      'deployment.kubernetes.io/revision-history': revisions
        .slice(0, -1)
        .join(),
    },
    managedFields: [{ manager: 'kube-controller-manager', time: at(written) }],
  },
  spec: {
    template: {
      spec: { containers: [{ name: 'web', env: [{ name: 'FLAG', value }] }] },
    },
  },
});

const record = (user: string, minute: number, more = {}) => ({
  id: user,
  actor: `user:default/${user}`,
  time: at(minute),
  storedAt: at(minute),
  verb: 'patch',
  outcome: 'success',
  kind: 'Deployment',
  namespace: 'shop',
  name: 'web',
  changes: [{ path: VALUE, variable: 'FLAG' }],
  ...more,
});

/** Each entry after the first, as its revision and who made it. The events have expired. */
function authors(
  replicaSets: object[],
  records: object[],
  completeSince = -Infinity,
) {
  const rollouts = rolloutsOf(WEB, revisionsOf(WEB, replicaSets, []));
  return matchRecords(
    rollouts,
    { records, completeSince: () => completeSince },
    [],
  )
    .slice(1)
    .map(
      ({ revision = '-', recordId, outsidePeriscope }) =>
        `${revision} ${recordId ?? (outsidePeriscope ? 'outside' : 'unknown')}`,
    );
}

describe('matchRecords', () => {
  const once = [replicaSet('off', [1], 0, 31), replicaSet('on', [2], 30, 31)];

  it('tells apart rollouts that used their ReplicaSets again, although the record has no values', () => {
    const toggled = [
      replicaSet('off', [1, 3], 0, 182),
      replicaSet('on', [2, 4], 60, 182),
    ];
    expect(
      authors(toggled, [record('ana', 180, { revisionBefore: 3 })]),
    ).toEqual(['2 outside', '3 outside', '4 ana']);
  });

  it('credits the last of several writes to a paused Deployment', () => {
    const records = [
      record('ana', 10, { revisionBefore: 1 }),
      record('ben', 20, { revisionBefore: 1 }),
    ];
    expect(authors(once, records)).toEqual(['2 ben', '- ana']);
  });

  it.each([
    ['has no changes', { changes: undefined }, ['2 unknown', '- ana']],
    ['may not have happened', { outcome: 'unknown' }, ['2 unknown', '- ana']],
    ['was denied', { outcome: 'denied' }, ['2 outside']],
    [
      'changed something else',
      { changes: [{ path: 'metadata.labels.a' }] },
      ['2 outside', '- ana'],
    ],
    [
      'set another value',
      { changes: [{ path: VALUE, to: 'maybe' }] },
      ['2 unknown', '- ana'],
    ],
  ])('names no user for a record that %s', (_, more, expected) => {
    expect(
      authors(once, [record('ana', 30, { revisionBefore: 1, ...more })]),
    ).toEqual(expected);
  });

  it('does not say "outside" where records may be missing', () => {
    expect(authors(once, [], Date.parse(at(20)))).toEqual(['2 unknown']);
  });

  it('says that a role was bound only when the binding was created', () => {
    const binding = {
      kind: 'RoleBinding',
      role: 'ClusterRole/admin',
      subjects: ['User/ben'],
      changes: [{ path: 'metadata.labels.a' }],
    };
    const records = [201, 200].map(statusCode =>
      record('ana', 1, { ...binding, statusCode }),
    );
    expect(
      matchRecords([], { records, completeSince: () => 0 }, []).map(
        draft => toEntry(draft, 'prod').summary,
      ),
    ).toEqual([
      'ana bound ClusterRole/admin to User/ben in the RoleBinding web on prod',
      'ana changed the labels of the RoleBinding web on prod',
    ]);
  });
});
