import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cachedBinaries } from '../binaries/binaryCache';
import { repoPath } from '../paths';
import { describeWith } from '../testing/describeWith';
import { startTestCluster } from '../testing/startTestCluster';
import { ClusterAdmin } from './ClusterAdmin';

const CHART = repoPath('charts/periscope-rbac');

describeWith(['cluster'], 'the periscope-rbac chart', () => {
  let sandbox;
  let asBridge;

  beforeAll(async () => {
    sandbox = await startTestCluster();
    const { dir, server } = sandbox.cluster;
    const token = await readFile(sandbox.tokenFile, 'utf8');
    // No kubeconfig: a client certificate in it would win over the token.
    const bare = new ClusterAdmin('/dev/null', cachedBinaries(), {
      KUBECACHEDIR: dir,
    });
    asBridge = (...args) =>
      bare.kubectl([
        ...args,
        `--server=${server}`,
        `--certificate-authority=${join(dir, 'pki/ca.crt')}`,
        `--token=${token.trim()}`,
      ]);
  });
  afterAll(() => sandbox?.stop());

  it('lets the credential impersonate a user in a tier', async () => {
    expect(
      await asBridge(
        'get',
        'ns/shop',
        '-o=name',
        '--as=user:default/a',
        '--as-group=periscope-tier:read',
      ),
    ).toBe('namespace/shop\n');
  });

  it.each([
    ['list pods', [], 'cannot list resource "pods"'],
    [
      'impersonate system:masters',
      ['--as=user:default/a', '--as-group=system:masters'],
      'cannot impersonate resource "groups"',
    ],
    [
      'impersonate a ServiceAccount',
      ['--as=system:serviceaccount:kube-system:default'],
      'cannot impersonate resource "serviceaccounts"',
    ],
  ])('does not let the credential %s', async (_, args, denial) => {
    await expect(
      asBridge('get', '--raw=/api/v1/pods', ...args),
    ).rejects.toThrow(
      `User "system:serviceaccount:periscope:periscope-bridge" ${denial}`,
    );
  });

  it('passes helm lint, binds the group by default, and rejects values that bind no subject', async () => {
    const { admin } = sandbox.cluster;
    expect(await admin.helm(['lint', '--strict', CHART])).toContain(
      '0 chart(s) failed',
    );
    expect(
      await admin.kubectl([
        'auth',
        'can-i',
        'impersonate',
        'users',
        '--as=x',
        '--as-group=periscope-bridge',
      ]),
    ).toBe('yes\n');
    await expect(
      admin.helm(['template', CHART, '--set=bridge.group=']),
    ).rejects.toThrow('Set bridge.group or');
    await expect(
      admin.helm(['template', CHART, '--set=bridge.grup=a']),
    ).rejects.toThrow('grup');
  });

  it.each([
    [['--set=bridge.group=system:authenticated'], 'bridge.group may not be'],
    [['--set=mode=raw'], 'There is no group to impersonate'],
    [
      ['--set=groups={masters},groupPrefix=system:'],
      'system:masters, which is reserved',
    ],
    [
      ['--set=constrainedImpersonation.enabled=true', '--kube-version=1.35.0'],
      'needs Kubernetes 1.36',
    ],
  ])('rejects %s', async (args, why) => {
    await expect(
      sandbox.cluster.admin.helm(['template', CHART, ...args]),
    ).rejects.toThrow(why);
  });

  it('gives triage no patch on workloads where there can be no policy to limit it', async () => {
    const rendered = version =>
      sandbox.cluster.admin.helm([
        'template',
        CHART,
        `--kube-version=${version}`,
      ]);
    expect(await rendered('1.29.5-eks-1')).not.toMatch(
      /\[patch, restart\]|kind: ValidatingAdmissionPolicy/,
    );
    expect(await rendered('1.30.0-eks-1')).toMatch(
      /\[patch, restart\].*kind: ValidatingAdmissionPolicy/s,
    );
  });
});
