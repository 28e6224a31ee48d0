import { screen } from '@testing-library/react';
import { FOCUS } from '../../../__testUtils__/fixtures';
import {
  button,
  click,
  fill,
  renderScreen,
} from '../../../__testUtils__/renderScreen';
import { SecretKeys } from './SecretKeys';

const ROUTE = 'POST clusters/prod/actions/reveal';

async function pressReveal(reasonRequiredOn?: string[]) {
  const { sent } = await renderScreen(
    <SecretKeys focus={FOCUS} keys={['url']} decision={{ allowed: true }} />,
    {
      'GET whoami': { reasonRequiredOn },
      [ROUTE]: { value: 'hunter2' },
    },
  );
  await click(button('Reveal url'));
  return () => sent(ROUTE).map(({ body }) => body.reason);
}

describe('SecretKeys', () => {
  it('reveals at once where no reason is required', async () => {
    const reasons = await pressReveal();
    expect(reasons()).toEqual([undefined]);
    screen.getByText('hunter2');
  });

  it('asks for a reason first where the cluster requires one', async () => {
    const reasons = await pressReveal(['prod']);
    expect([reasons(), button('Reveal').disabled]).toEqual([[], true]);
    fill(/Reason/, 'An incident');
    await click(button('Reveal'));
    expect(reasons()).toEqual(['An incident']);
    screen.getByText('hunter2');
  });
});
