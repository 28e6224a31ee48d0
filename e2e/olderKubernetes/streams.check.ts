import { cachedBinaries } from '@periscope/sandbox';
import { expect, test } from '@playwright/test';
import { auditRecords, periscope, throughPortal } from '../periscopeCommand';
import { demo, open } from '../sharedDemo';

const GATED = ['gated', 'gated-agent'];

test.beforeAll(async () => {
  for (const admin of ['stock', 'gated'].map(name => demo.admin(name))) {
    await admin.kubectl([
      'run',
      'toolbox',
      '-n=shop',
      '--image=web',
      '--labels=backstage.io/kubernetes-id=checkout',
    ]);
    await admin.kubectl([
      'wait',
      '-n=shop',
      'pod/toolbox',
      '--for=condition=Ready',
    ]);
  }
});

test('the connection check names what each cluster lacks, and finds nothing else', async () => {
  for (const cluster of ['stock', ...GATED]) {
    const { json } = await demo.call(
      'writer',
      `periscope/clusters/${cluster}/diagnosis`,
    );
    // The isolation check warns of the chart's cluster-wide tiers on any release.
    const faults = json.checks.filter(
      ({ id, status }) =>
        id !== 'isolation' && ['warning', 'failed'].includes(status),
    );
    expect(faults).toMatchObject([{ id: 'features', status: 'warning' }]);
    expect(faults[0].fix).toContain('Kubernetes 1.31 or later');
    expect(
      faults[0].fix.includes('TranslateStreamCloseWebsocketRequests'),
    ).toBe(cluster !== 'stock');
  }
});

test('a port-forward names the version that it needs, and is not recorded as denied', async () => {
  // kubectl 1.30 would ask for SPDY.
  const { code, stderr } = await periscope(
    'triager',
    throughPortal(
      'stock',
      `${cachedBinaries()!.kubectl} port-forward toolbox :80`,
    ),
  );
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('needs Kubernetes 1.31 or later'),
  ]);
  expect(await auditRecords('verb=portforward')).toMatchObject([
    {
      outcome: 'failure',
      reason: expect.stringContaining('PortForwardWebsockets'),
    },
  ]);
});

test('kubectl exec ends a command’s input on a stock cluster', async () => {
  expect(
    await periscope(
      'triager',
      throughPortal('stock', 'printf piped | kubectl exec -i toolbox -- cat'),
    ),
  ).toEqual({ code: 0, stdout: 'piped', stderr: '' });
});

for (const cluster of GATED) {
  test(`${cluster}: kubectl exec works, and a command that waits for the end of its input names the feature gate`, async () => {
    const { stdout, stderr } = await periscope(
      'triager',
      throughPortal(
        cluster,
        `kubectl exec toolbox -- sh -c 'echo plain; exit 3'; echo $?
         echo line | kubectl exec -i toolbox -- head -n 1; echo $?
         echo all | kubectl exec -i toolbox -- cat; echo $?`,
      ),
    );
    expect(stdout).toBe('plain\n3\nline\n0\nall\n1\n');
    expect(stderr).toContain(
      'feature gate TranslateStreamCloseWebsocketRequests',
    );
    expect(await auditRecords(`cluster=${cluster}&verb=exec`)).toMatchObject(
      Array(3).fill({ outcome: 'success' }),
    );
    await expect
      .poll(() => auditRecords(`cluster=${cluster}&verb=exec-closed`))
      .toMatchObject([
        { ended: 'end-of-input', outcome: 'unknown' },
        { exitCode: 0 },
        { exitCode: 3 },
      ]);
  });

  test(`${cluster}: a shell opens in the browser`, async ({ page }) => {
    await open(
      page,
      'triager',
      `checkout/workloads?cluster=${cluster}&object=Pod/shop/toolbox`,
    );
    await page
      .getByRole('dialog')
      .getByRole('button', { name: 'Shell', exact: true })
      .click();
    const screen = page.locator('.xterm-rows');
    await expect(screen).toContainText('toolbox:~');
    await page.keyboard.type('echo sum$((1 + 1))\n');
    await expect(screen).toContainText('sum2');
  });
}
