import { screen } from '@testing-library/react';
import { FOCUS, objectDetail } from '../../../__testUtils__/fixtures';
import {
  button,
  click,
  renderScreen,
} from '../../../__testUtils__/renderScreen';
import { ActionBar } from './ActionBar';

const ALLOWED = { allowed: true };
const REQUEST = 'Request access to prod';

const denied = (access: string, requiredTier?: string) => ({
  allowed: false,
  reason: 'This text is not used.',
  missing: { subject: 'You may not', access, advice: 'Ask your team.' },
  requiredTier,
});

async function show(detail: object, extraControls = []) {
  const handlers = { onRefresh: jest.fn(), onCloseDrawer: jest.fn() };
  await renderScreen(
    <ActionBar
      focus={FOCUS}
      detail={objectDetail(detail)}
      extraControls={extraControls}
      {...handlers}
    />,
    Object.fromEntries(
      ['restart', 'evict', 'delete'].map(name => [
        `POST clusters/prod/actions/${name}`,
        {},
      ]),
    ),
  );
  return handlers;
}

const labels = () =>
  screen.getAllByRole('button').map(({ textContent }) => textContent);

describe('ActionBar', () => {
  it('has a button for each action that the backend lists, except reveal', async () => {
    await show({
      isSuspended: true,
      actions: {
        delete: ALLOWED,
        reveal: ALLOWED,
        suspend: ALLOWED,
        trigger: ALLOWED,
      },
    });
    expect(labels()).toEqual(['Run now', 'Resume', 'Delete']);
    expect(screen.queryByRole('note')).toBeNull();
  });

  it('disables denied controls, and explains them in one note', async () => {
    await show(
      {
        actions: {
          restart: ALLOWED,
          rollback: denied('update it'),
          edit: denied('update it'),
        },
      },
      [
        {
          id: 'shell',
          label: 'Shell',
          decision: denied('exec in it'),
          button: null,
        },
      ],
    );
    expect(
      ['Restart', 'Roll back', 'Edit YAML'].map(name => button(name).disabled),
    ).toEqual([false, true, true]);
    expect(screen.getByRole('note').textContent).toBe(
      'You may not update it (Roll back, Edit YAML); exec in it (Shell). Ask your team.',
    );
  });

  it.each([
    [
      'triage',
      {
        edit: denied('update it', 'write'),
        delete: denied('delete it', 'triage'),
      },
    ],
    [
      'write',
      { restart: denied('patch it'), scale: denied('scale it', 'write') },
    ],
  ])(
    'offers %s when that is the lowest required tier',
    async (tier, actions) => {
      await show({ actions });
      await click(button(REQUEST));
      expect(
        screen.getByRole<HTMLInputElement>('radio', { checked: true }).value,
      ).toBe(tier);
    },
  );

  it('offers no access request when a higher tier would not help', async () => {
    await show({
      actions: {
        restart: denied('patch it'),
        edit: { allowed: false, reason: 'Its values are masked.' },
      },
    });
    expect(labels()).toEqual(['Restart', 'Edit YAML']);
    expect(screen.getByRole('note').textContent).toContain(
      'Edit YAML: Its values are masked.',
    );
  });

  it.each([
    ['Restart', 'Restart', 'onRefresh'],
    ['Evict', 'Evict', 'onCloseDrawer'],
    ['Delete', 'Delete', 'onCloseDrawer'],
    ['Delete', 'Cancel', 'onRefresh'],
  ])('after %s and %s, calls only %s', async (label, answer, expected) => {
    const handlers = await show({
      kind: 'Pod',
      actions: { restart: ALLOWED, evict: ALLOWED, delete: ALLOWED },
    });
    await click(button(label));
    await click(button(answer));
    expect(screen.queryByRole('dialog')).toBeNull();
    expect(
      Object.keys(handlers).filter(
        name => handlers[name].mock.calls.length > 0,
      ),
    ).toEqual([expected]);
  });
});
