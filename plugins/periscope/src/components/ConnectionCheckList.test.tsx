import { screen } from '@testing-library/react';
import { HttpError, renderScreen } from '../__testUtils__/renderScreen';
import { ConnectionCheckList } from './ConnectionCheckList';

const ROUTE = 'GET clusters/prod/diagnosis';

const show = (response: unknown) =>
  renderScreen(<ConnectionCheckList cluster="prod" namespace="shop" />, {
    [ROUTE]: response,
  });

describe('ConnectionCheckList', () => {
  it('lists each check with its result in words, and the fix for a failure', async () => {
    const { sent } = await show({
      checks: [
        { id: 'reachable', status: 'ok' },
        {
          id: 'tls',
          status: 'failed',
          message: 'It has expired.',
          fix: 'Renew it.',
        },
        { id: 'credential', status: 'skipped' },
      ],
    });
    const list = screen.getByRole('list', { name: 'Connection check of prod' });
    expect([...list.children].map(({ textContent }) => textContent)).toEqual([
      expect.stringMatching(/API server.*: Yes\.$/),
      expect.stringMatching(/TLS.*: No\.It has expired\.Fix: Renew it\.$/),
      expect.stringMatching(/credential.*: Not checked\.$/),
    ]);
    expect(sent(ROUTE)).toMatchObject([{ query: { namespace: 'shop' } }]);
  });

  it('says why the check could not be run', async () => {
    await show(new HttpError(403, 'You have no tier.'));
    expect(document.body.textContent).toBe(
      'The connection check could not be run. You have no tier.',
    );
  });
});
