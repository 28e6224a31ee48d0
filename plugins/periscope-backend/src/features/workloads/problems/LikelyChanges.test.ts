import { withLikelyChange } from './LikelyChanges';

const WEB = { kind: 'Deployment', namespace: 'shop', name: 'web' };
const PROBLEM = { object: WEB, affected: [], since: '2026-03-05T10:00:00Z' };
const entry = (time: string, more = {}) => ({
  type: 'rollout',
  object: WEB,
  time: `2026-03-05T${time}Z`,
  ...more,
});

describe('withLikelyChange', () => {
  it.each([
    ['a rollout just before', entry('09:59:00'), true],
    [
      'a change to a ConfigMap that it uses',
      entry('09:45:00', {
        type: 'config',
        object: { kind: 'ConfigMap' },
        usedBy: [WEB],
      }),
      true,
    ],
    [
      'a Helm revision with its rollout',
      entry('09:59:00', {
        type: 'helm',
        object: {},
        parts: [entry('09:59:01')],
      }),
      true,
    ],
    ['a rollout long before', entry('09:29:00'), false],
    ['a rollout after it began', entry('10:00:10'), false],
    [
      "another workload's rollout",
      entry('09:59:00', { object: { ...WEB, name: 'worker' } }),
      false,
    ],
    [
      'a change to only the labels of a ConfigMap',
      entry('09:59:00', {
        type: 'config',
        usedBy: [WEB],
        changes: [{ path: 'metadata.labels.a' }],
      }),
      false,
    ],
    ['its creation', entry('09:59:00', { isCreation: true }), false],
    ['a scaling', entry('09:59:00', { type: 'scale' }), false],
  ])('%s', (_, given, isPointedTo) => {
    expect(withLikelyChange(PROBLEM, [given]).change?.time).toBe(
      isPointedTo ? given.time : undefined,
    );
  });

  it('takes the last one before the problem began', () => {
    const entries = ['10:05:00', '09:58:00', '09:50:00'].map(time =>
      entry(time),
    );
    expect(withLikelyChange(PROBLEM, entries).change).toBe(entries[1]);
  });
});
