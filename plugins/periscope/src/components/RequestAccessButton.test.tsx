import { screen } from '@testing-library/react';
import { elevationStatus, tierGrant } from '../__testUtils__/fixtures';
import {
  button,
  choose,
  click,
  fill,
  HttpError,
  renderScreen,
} from '../__testUtils__/renderScreen';
import { RequestAccessButton } from './RequestAccessButton';

const REQUEST = 'Request access to prod';
const ROUTE = 'POST borrow/grants';

const show = (routes: Record<string, unknown>, requiredTier = 'triage') =>
  renderScreen(
    <RequestAccessButton cluster="prod" requiredTier={requiredTier} />,
    routes,
  );

describe('RequestAccessButton', () => {
  it.each([
    [
      'no rule covers the cluster',
      {
        offers: [
          { cluster: 'staging', tiers: [{ tier: 'write', maxSeconds: 60 }] },
        ],
      },
    ],
    [
      'the user holds the highest offered tier',
      { own: [tierGrant({ state: 'active' })] },
    ],
  ])('is absent when %s', async (_, status) => {
    await show({ 'GET borrow': elevationStatus(status) });
    expect(document.body.textContent).toBe('');
  });

  it('needs a reason, sends the request, and then shows that it is pending', async () => {
    const own = [];
    const { sent, toasts } = await show({
      'GET borrow': () => elevationStatus({ own: [...own] }),
      [ROUTE]: () => own.push(tierGrant({ tier: 'triage' })),
    });
    await click(button(REQUEST));
    fill(/Reason/, '  ');
    expect(button('Send request').disabled).toBe(true);
    fill(/Reason/, 'The cache is stuck');
    await choose(/For how long/, '2 hours');
    await click(button('Send request'));

    expect(sent(ROUTE).map(({ body }) => body)).toEqual([
      {
        cluster: 'prod',
        tier: 'triage',
        seconds: 7200,
        reason: 'The cache is stuck',
      },
    ]);
    expect(toasts).toEqual(['You requested triage on prod']);
    expect(
      screen.getByText(/Your request for triage on prod is waiting/),
    ).toBeTruthy();
    expect(screen.getByRole('link').getAttribute('href')).toBe(
      '/periscope/borrow',
    );
    expect(screen.queryByRole('button')).toBeNull();
  });

  it("keeps the duration within the tier's limit", async () => {
    const { sent } = await show({ [ROUTE]: {} }, 'write');
    await click(button(REQUEST));
    fill(/Reason/, 'Roll back');
    await click(button('Send request'));
    expect(sent(ROUTE)).toMatchObject([
      { body: { tier: 'write', seconds: 1800 } },
    ]);
  });

  it('keeps the dialog and the reason when the request is rejected', async () => {
    await show({ [ROUTE]: new HttpError(429, 'Too many requests.') });
    await click(button(REQUEST));
    fill(/Reason/, 'Roll back');
    await click(button('Send request'));
    expect(screen.getByRole('alert').textContent).toContain(
      'Too many requests.',
    );
    expect(screen.getByDisplayValue('Roll back')).toBeTruthy();
  });
});
