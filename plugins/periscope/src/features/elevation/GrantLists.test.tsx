import { screen } from '@testing-library/react';
import { elevationStatus, tierGrant } from '../../__testUtils__/fixtures';
import {
  button,
  click,
  fill,
  HttpError,
  renderScreen,
} from '../../__testUtils__/renderScreen';
import { GrantLists } from './GrantLists';

const show = (status: object, routes = {}) =>
  renderScreen(
    <GrantLists status={elevationStatus(status)} auditHref="/audit" />,
    { 'GET borrow/grants': { items: [] }, ...routes },
  );

describe('GrantLists', () => {
  it.each([
    ['approve', 'Approve', 'Approved write on prod'],
    ['refuse', 'Deny', 'Denied write on prod'],
    ['withdraw', 'Withdraw', 'Withdrew write on prod'],
    ['return', 'End access', 'Ended write on prod'],
    ['revoke', 'Revoke', 'Revoked write on prod'],
  ])('sends the step %s with its note', async (step, label, toast) => {
    const route = `POST borrow/grants/grant-1/${step}`;
    const { sent, toasts } = await show(
      { own: [tierGrant({ steps: [step] })] },
      { [route]: {} },
    );
    await click(button(label));
    expect(screen.getByRole('dialog').textContent).toContain(
      'Roll back checkout',
    );
    fill(/Note/, 'As agreed');
    await click(button(label));
    expect(sent(route)).toMatchObject([{ body: { note: 'As agreed' } }]);
    expect(toasts).toEqual([toast]);
  });

  it('shows an approver only the steps that the backend allows, and why one failed', async () => {
    await show(
      {
        isApprover: true,
        offers: [],
        others: [tierGrant({ steps: ['approve', 'refuse'] })],
      },
      {
        'POST borrow/grants/grant-1/approve': new HttpError(
          409,
          'It has already been denied.',
        ),
      },
    );
    expect(
      screen.getAllByRole('button').map(({ textContent }) => textContent),
    ).toEqual(['Approve', 'Deny']);
    await click(button('Approve'));
    await click(button('Approve'));
    expect(screen.getByRole('alert').textContent).toContain(
      'It has already been denied.',
    );
  });

  it('lists only ended requests under Earlier', async () => {
    const items = [
      tierGrant({ id: 'a', state: 'active', reason: 'Still in use' }),
      tierGrant({
        id: 'b',
        state: 'refused',
        decidedBy: 'user:default/admin',
        note: 'Use staging',
      }),
    ];
    await show({}, { 'GET borrow/grants': { items } });
    const { textContent } = screen.getByRole('region', { name: 'Earlier' });
    expect(textContent).toContain('DeniedBy admin. Use staging');
    expect(textContent).not.toContain('Still in use');
  });
});
