import { describeUsage } from './describeUsage';
import { usageByItem } from './usageByItem';

const MIB = 2 ** 20;
const item = (kind: string, name: string, more = {}) => ({
  apiVersion: 'v1',
  kind,
  namespace: 'shop',
  name,
  health: 'healthy',
  ...more,
});

describe('usageByItem', () => {
  const owner = { kind: 'Deployment', name: 'web' };
  const used = { cpu: 30, memory: 48, cpuRequest: 50, memoryRequest: 64 };

  it('adds up the pods that are still running, and a request only if all have it', () => {
    const items = [
      item('Deployment', 'web'),
      item('Service', 'web'),
      item('Pod', 'a', { owner }),
      item('Pod', 'b', { owner }),
      item('Pod', 'ended', { owner, health: 'idle' }),
      item('Pod', 'new', { owner }),
    ];
    const b = { ...used, memoryRequest: undefined };
    const byPod = {
      'shop/a': used,
      'shop/b': b,
      'shop/ended': used,
      'shop/gone': used,
    };
    expect(Object.fromEntries(usageByItem(items, byPod))).toEqual({
      'v1/Pod/shop/a': used,
      'v1/Pod/shop/b': b,
      'v1/Deployment/shop/web': { cpu: 60, memory: 96, cpuRequest: 100 },
    });
  });
});

describe('describeUsage', () => {
  it("uses a manifest's units, and has no share of a request that is missing or zero", () => {
    expect(
      describeUsage({
        cpu: 1500,
        cpuRequest: 500,
        memory: 768 * MIB,
        memoryRequest: 1536 * MIB,
      }),
    ).toEqual([
      { resource: 'CPU', text: '1.5 of 500m', share: 3 },
      { resource: 'Memory', text: '768Mi of 1.5Gi', share: 0.5 },
    ]);
    expect(describeUsage({ cpu: 2, cpuRequest: 0, memory: 8 * MIB })).toEqual([
      { resource: 'CPU', text: '2m' },
      { resource: 'Memory', text: '8Mi' },
    ]);
  });
});
