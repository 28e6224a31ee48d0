import { screen } from '@testing-library/react';
import { button, click, renderScreen } from '../../__testUtils__/renderScreen';
import { ClusterNotices } from './ClusterNotices';

const DENIED = { allowed: false, reason: 'The cause.' };

const show = (more: object) =>
  renderScreen(
    <ClusterNotices
      cluster={{
        name: 'prod',
        items: [],
        deniedKinds: [],
        truncatedKinds: [],
        failedKinds: [],
        ...more,
      }}
    />,
  );

describe('ClusterNotices', () => {
  it.each([
    [
      'triage',
      {
        items: [{ restart: { ...DENIED, requiredTier: 'triage' } }],
        deniedKinds: ['Secret'],
      },
    ],
    [
      'write',
      { items: [{ restart: { allowed: true } }], deniedKinds: ['Secret'] },
    ],
  ])(
    'offers %s when that is the lowest tier that helps',
    async (tier, cluster) => {
      await show(cluster);
      await click(button('Request access to prod'));
      expect(
        screen.getByRole<HTMLInputElement>('radio', { checked: true }).value,
      ).toBe(tier);
    },
  );

  it('explains a denied restart, and offers no request if a higher tier would not help', async () => {
    await show({ items: [{ restart: DENIED }] });
    expect(screen.getByRole('note').textContent).toBe(
      'You cannot restart here. The cause.',
    );
    expect(screen.queryByRole('button')).toBeNull();
  });
});
