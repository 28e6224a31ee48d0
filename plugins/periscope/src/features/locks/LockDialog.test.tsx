import { screen } from '@testing-library/react';
import {
  button,
  choose,
  click,
  fill,
  HttpError,
  renderScreen,
} from '../../__testUtils__/renderScreen';
import { LockDialog } from './LockDialog';

async function show(subject: string, response: unknown = {}) {
  const onClose = jest.fn();
  const { sent, toasts } = await renderScreen(
    <LockDialog subject={subject} onClose={onClose} />,
    { 'POST locks': response },
  );
  return {
    onClose,
    toasts,
    bodies: () => sent('POST locks').map(({ body }) => body),
  };
}

describe('LockDialog', () => {
  it('needs a reason, and locks the given user until the lock is lifted', async () => {
    const { bodies, onClose } = await show('user:default/writer');
    expect(button('Lock').disabled).toBe(true);
    fill(/Reason/, 'Stolen laptop');
    await click(button('Lock'));
    expect(bodies()).toEqual([
      { subject: 'user:writer', reason: 'Stolen laptop' },
    ]);
    expect(onClose).toHaveBeenCalled();
  });

  it("locks a group for a time, and passes on the backend's warning", async () => {
    const { bodies, toasts } = await show('', {
      warning: 'The catalog has no such group.',
    });
    fill(/Reason/, 'Incident');
    expect(button('Lock').disabled).toBe(true);
    await click(screen.getByRole('radio', { name: "A group's members" }));
    fill(/Name/, ' contractors ');
    await choose(/For how long/, '8 hours');
    await click(button('Lock'));
    expect(bodies()).toEqual([
      { subject: 'group:contractors', reason: 'Incident', seconds: 28_800 },
    ]);
    expect(toasts).toEqual([
      'The catalog has no such group.',
      'Locked contractors',
    ]);
  });

  it('stays open when the lock is rejected', async () => {
    const { onClose } = await show(
      'user:default/auditor',
      new HttpError(400, 'You cannot lock yourself.'),
    );
    fill(/Reason/, 'A test');
    await click(button('Lock'));
    expect(screen.getByRole('alert').textContent).toContain(
      'You cannot lock yourself.',
    );
    expect(onClose).not.toHaveBeenCalled();
  });
});
