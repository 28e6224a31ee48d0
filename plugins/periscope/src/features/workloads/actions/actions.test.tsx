import { screen } from '@testing-library/react';
import { FOCUS, objectDetail } from '../../../__testUtils__/fixtures';
import {
  button,
  click,
  fill,
  HttpError,
  renderScreen,
} from '../../../__testUtils__/renderScreen';
import { ACTIONS } from '.';

async function show(
  name: string,
  detail = {},
  response: unknown = {},
  routes = {},
) {
  const { Dialog } = ACTIONS[name];
  const route = `POST clusters/prod/actions/${name}`;
  const onClose = jest.fn();
  const { sent, toasts } = await renderScreen(
    <Dialog focus={FOCUS} detail={objectDetail(detail)} onClose={onClose} />,
    { [route]: response, ...routes },
  );
  return { onClose, toasts, bodies: () => sent(route).map(({ body }) => body) };
}

describe('a reason', () => {
  it.each([
    [['prod'], true],
    [['staging'], false],
  ])(
    'is required only on the clusters that say so: %s',
    async (reasonRequiredOn, isRequired) => {
      const { bodies } = await show(
        'restart',
        {},
        {},
        { 'GET whoami': { reasonRequiredOn } },
      );
      fill(/Reason/, '  ');
      expect(button('Restart').disabled).toBe(isRequired);
      fill(/Reason/, ' stuck ');
      await click(button('Restart'));
      expect(bodies()).toMatchObject([{ reason: 'stuck' }]);
    },
  );
});

describe('scale', () => {
  it('accepts only a whole number, and sends it', async () => {
    const { bodies, toasts, onClose } = await show('scale');
    for (const text of ['', '-1', '1.5', 'two', '100000']) {
      fill('Replicas', text);
      expect([text, button('Scale').disabled]).toEqual([text, true]);
    }
    fill('Replicas', '0');
    screen.getByText(/serves no traffic/);
    await click(button('Scale'));
    expect(bodies()).toEqual([
      {
        apiGroup: 'apps',
        kind: 'Deployment',
        namespace: 'shop',
        name: 'web',
        replicas: 0,
      },
    ]);
    expect(toasts).toEqual(['Scaling web on prod']);
    expect(onClose).toHaveBeenCalledWith(true);
  });

  it('warns that an autoscaler will undo the change', async () => {
    await show('scale', {
      autoscaler: 'web-hpa',
      managedBy: 'Helm manages it.',
    });
    expect(screen.getByRole('dialog').textContent).toContain(
      'HorizontalPodAutoscaler web-hpa',
    );
  });
});

describe('delete', () => {
  it("needs the object's name, and sends its uid", async () => {
    const { bodies } = await show('delete');
    fill('Type web to confirm', 'we');
    expect(button('Delete').disabled).toBe(true);
    fill('Type web to confirm', 'web');
    await click(button('Delete'));
    expect(bodies()).toMatchObject([{ name: 'web', uid: 'uid-1' }]);
  });

  it("does not ask for a pod's name", async () => {
    await show('delete', { kind: 'Pod' });
    expect(screen.queryByRole('textbox', { name: /confirm/ })).toBeNull();
    expect(button('Delete').disabled).toBe(false);
  });
});

describe('suspend', () => {
  it.each([
    [false, 'Suspend'],
    [true, 'Resume'],
  ])('sends the opposite of isSuspended: %s', async (isSuspended, verb) => {
    const { bodies } = await show('suspend', { isSuspended });
    await click(button(verb));
    expect(bodies()).toMatchObject([{ suspend: !isSuspended }]);
  });
});

describe('rollback', () => {
  it('preselects the newest earlier revision, and needs a reason', async () => {
    const revision = (number: number, diff?: string) => ({
      revision: number,
      images: [`web:${number}`],
      createdAt: '2026-03-05T10:00:00Z',
      diff,
    });
    const diff = '--- a\n+++ b\n+image: web';
    const { bodies } = await show(
      'rollback',
      {},
      {},
      {
        'GET clusters/prod/revisions': {
          items: [revision(3), revision(2, diff), revision(1, diff)],
        },
      },
    );
    expect(button('Roll back').disabled).toBe(true);
    fill(/Reason/, 'It drops orders');
    await click(button('Roll back'));
    expect(bodies()).toMatchObject([
      { revision: 2, reason: 'It drops orders' },
    ]);
  });
});

describe('a failed action', () => {
  it.each([
    [403, 'Nothing was changed'],
    [502, 'The action was not confirmed'],
  ])('keeps the dialog open with the error of a %i', async (status, title) => {
    const { onClose, toasts } = await show(
      'restart',
      {},
      new HttpError(status, 'The cause.'),
    );
    await click(button('Restart'));
    expect(screen.getByRole('alert').textContent).toBe(`${title}The cause.`);
    expect(button('Restart').disabled).toBe(false);
    expect(onClose).not.toHaveBeenCalled();
    expect(toasts).toEqual([]);
  });
});
