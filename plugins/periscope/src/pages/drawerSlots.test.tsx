import { screen } from '@testing-library/react';
import { objectDetail } from '../__testUtils__/fixtures';
import { button, click, renderScreen } from '../__testUtils__/renderScreen';
import { ObjectDrawer } from '../features/workloads/drawer/ObjectDrawer';
import { DRAWER_SLOTS } from './drawerSlots';

jest.mock('../features/logs/ObjectLogs', () => ({
  ObjectLogs: ({ focus }) => `Logs of ${focus.name}`,
}));
jest.mock('../features/shell/ShellDialog', () => ({
  __esModule: true,
  default: ({ target }) => `Shell in ${target.container}`,
}));

const POD = { kind: 'Pod', namespace: 'shop', name: 'web-0' };

const show = (decision: object, view = '') =>
  renderScreen(
    <ObjectDrawer
      focus={{ cluster: 'prod', ...POD }}
      view={view}
      slots={DRAWER_SLOTS}
      onView={jest.fn()}
      onClose={jest.fn()}
    />,
    {
      'GET clusters/prod/object': objectDetail({
        ...POD,
        apiGroup: '',
        apiVersion: 'v1',
      }),
      'GET clusters/prod/shell': {
        exec: decision,
        portForward: decision,
        containers: [{ name: 'app', isRunning: true }],
        ports: [],
      },
    },
  );

describe("a pod's drawer", () => {
  it('shows its logs, and opens a shell', async () => {
    await show({ allowed: true }, 'logs');
    expect(await screen.findByText('Logs of web-0')).toBeTruthy();
    await click(button('Shell'));
    expect(await screen.findByText('Shell in app')).toBeTruthy();
  });

  it('explains a denied shell, and offers an access request', async () => {
    await show({
      allowed: false,
      missing: {
        subject: 'You may not',
        access: 'connect',
        advice: 'Ask your team.',
      },
      requiredTier: 'triage',
    });
    expect(button('Shell').disabled).toBe(true);
    expect(screen.getByRole('note').textContent).toBe(
      'You may not connect (Shell, Port-forward). Ask your team.',
    );
    expect(button('Request access to prod').disabled).toBe(false);
  });
});
