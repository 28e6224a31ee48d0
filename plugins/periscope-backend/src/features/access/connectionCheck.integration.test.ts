import {
  CertificateAuthority,
  describeWith,
  freePort,
  repoPath,
} from '@periscope/sandbox';
import { readFile } from 'node:fs/promises';
import { MockCluster } from '../../__testUtils__/MockCluster';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';
import { RBAC_CHART_VERSION } from '../../core/gateway/connectionCheck/InstalledChart';

describeWith(['cluster'], "a cluster's connection check", () => {
  const env = useSandboxPortal();
  const kubectl = (line: string) => env.cluster.admin.kubectl(line.split(' '));

  /** The checks that are not `ok`, by id. */
  async function faults(cluster = {}, as = 'reader', query = '') {
    const { server, ca } = env.cluster;
    const portal = await env.startPortal({
      clusters: [
        {
          name: 'tried',
          backend: 'token',
          server,
          caData: ca,
          tokenFile: env.tokenFile,
          ...cluster,
        },
      ],
    });
    const { json } = await portal.call(as, `clusters/tried/diagnosis${query}`);
    // isolation.integration.test.ts has that check, which warns of the chart's cluster-wide tiers.
    json.checks = json.checks.filter(({ id }) => id !== 'isolation');
    const faulty = json.checks.filter(
      ({ status }) => status === 'failed' || status === 'warning',
    );
    expect(json.ok).toBe(faulty.every(({ status }) => status === 'warning'));
    return {
      passed: json.checks
        .filter(({ status }) => status === 'ok')
        .map(({ id }) => id)
        .join(),
      ...Object.fromEntries(
        faulty.map(({ id, status, message, fix }) => [
          id,
          `${status}: ${message} ${fix}`,
        ]),
      ),
    };
  }
  const says = (pattern: RegExp) => expect.stringMatching(pattern);
  const ALL =
    'reachable,tls,credential,impersonation,identity,least-privilege,bindings,roles,features';
  const allBut = (id: string, pattern: RegExp) => ({
    passed: ALL.split(',')
      .filter(other => other !== id)
      .join(),
    [id]: says(pattern),
  });

  it('finds nothing wrong with the chart as shipped, whose version every object carries', async () => {
    expect(await faults()).toEqual({ passed: ALL });
    expect(
      await readFile(repoPath('charts/periscope-rbac/Chart.yaml'), 'utf8'),
    ).toContain(`version: ${RBAC_CHART_VERSION}\n`);
    const manifest = await env.cluster.admin.helm([
      'get',
      'manifest',
      'periscope-rbac',
      '--namespace=periscope',
    ]);
    expect(
      manifest.split(`app.kubernetes.io/version: "${RBAC_CHART_VERSION}"`),
    ).toHaveLength(manifest.split('\nkind: ').length);
    expect(await env.portal.records()).toEqual([]);
  });

  it('tells a closed port, a wrong CA certificate and a rejected or unreadable credential apart', async () => {
    expect(
      await faults({ server: `https://127.0.0.1:${await freePort()}` }),
    ).toEqual({
      passed: '',
      reachable: says(
        /^failed: It refused the connection.*Check that its API server is up/,
      ),
    });
    expect(
      await faults({
        caData: (await CertificateAuthority.create('other')).cert,
      }),
    ).toEqual({
      passed: 'reachable',
      tls: says(/^failed: Its TLS certificate is not trusted.*CA certificate/),
    });
    expect(await faults({ tokenFile: undefined, token: 'expired' })).toEqual({
      passed: 'reachable,tls',
      credential: says(/^failed: It does not accept.*renew the token/),
    });
    expect(await faults({ tokenFile: __filename })).toEqual({
      passed: '',
      credential: says(/token file for it cannot be read.*backend log/),
    });
    expect(
      await faults({ server: `${env.cluster.server}/wrong` }),
    ).toMatchObject({ credential: says(/path prefix/) });
  });

  it("does not blame the credential for a gateway's 503", async () => {
    const gateway = await MockCluster.start();
    gateway.answer = (_, response) => response.writeHead(503).end();
    const found = await faults({ server: gateway.server, caData: gateway.ca });
    await gateway.stop();
    expect(found).toEqual({
      passed: '',
      reachable: says(/answered 503.*load balancer/),
    });
  });

  it('says when the credential may not impersonate', async () => {
    const token = (
      await kubectl('create token default --namespace=shop')
    ).trim();
    expect(await faults({ tokenFile: undefined, token })).toMatchObject({
      impersonation: says(
        /^failed: .*may not act as you.*install the periscope-rbac chart/,
      ),
    });
  });

  it('says when it holds more than it should', async () => {
    const subject = '--serviceaccount=periscope:periscope-bridge';
    await kubectl(
      'create role more --verb=get --resource=configmaps --namespace=shop',
    );
    await kubectl(
      `create rolebinding more --role=more ${subject} --namespace=shop`,
    );
    expect(await faults({}, 'reader', '?namespace=shop')).toEqual(
      allBut(
        'least-privilege',
        /^warning: .*may also get configmaps.*Remove its other/,
      ),
    );
    await kubectl(
      'create clusterrole other --verb=impersonate --resource=groups --resource-name=kubeadm:cluster-admins',
    );
    await kubectl(
      `create clusterrolebinding other --clusterrole=other ${subject}`,
    );
    expect(await faults()).toEqual(
      allBut('least-privilege', /may also impersonate kubeadm:cluster-admins/),
    );
    await kubectl('delete clusterrolebinding/other');
    await kubectl(
      `create clusterrolebinding more --clusterrole=cluster-admin ${subject}`,
    );
    expect(await faults()).toEqual(
      allBut('least-privilege', /may also do anything/),
    );
    await kubectl(
      'delete clusterrolebinding/more rolebinding/more --namespace=shop',
    );
  });

  it("names a tier's missing binding, an old role, and a missing policy", async () => {
    await kubectl('delete clusterrolebinding/periscope-tier-write');
    expect(await faults()).toEqual(
      allBut(
        'bindings',
        /^failed: The write tier is not bound across the cluster.*Upgrade the periscope-rbac chart/,
      ),
    );
    await env.installRbac();
    await kubectl(
      'label clusterrole/periscope-maintain app.kubernetes.io/version=0.1.9 --overwrite',
    );
    expect(await faults()).toEqual(
      allBut(
        'roles',
        /^warning: Out of date: periscope-maintain 0.1.9.*helm upgrade/,
      ),
    );
    await kubectl('delete validatingadmissionpolicybinding/periscope-triage');
    expect(await faults()).toEqual(
      allBut('roles', /^failed: .*the triage tier can edit any workload/),
    );
    await kubectl(
      'delete clusterrole/periscope-diagnosis clusterrole/periscope-maintain',
    );
    expect(await faults()).toMatchObject({
      roles: says(/older than .*, or is not installed/),
    });
  });

  it('looks where tiers are bound, and names one that the cluster does not allow', async () => {
    await env.installRbac({
      tiers: {
        read: { namespaces: ['shop'] },
        write: { namespaces: ['shop'] },
      },
    });
    expect(await faults()).toEqual({ passed: ALL });
    expect(await faults({}, 'reader', '?namespace=default')).toEqual(
      allBut(
        'bindings',
        /^failed: The read tier is not bound in default \(periscope-tier-read\)\. Upgrade/,
      ),
    );
    await env.installRbac({ tiers: { admin: { enabled: false } } });
    expect(await faults()).toEqual(
      allBut(
        'bindings',
        /gives out the admin tier, which this cluster does not allow/,
      ),
    );
    expect((await faults({}, 'admin')).impersonation).toMatch(
      /in the admin tier.*enable that tier/,
    );
  });

  it('knows the other modes, and a mode that the chart is not in', async () => {
    const shared = { authorization: { mode: 'shared' } };
    expect((await faults(shared)).bindings).toMatch(
      /^failed: This cluster is in shared mode.*set periscope.authorization.mode to tier/,
    );
    expect(
      (await faults({ authorization: { mode: 'raw' } })).impersonation,
    ).toMatch(/in the group periscope:viewers.*forwardedGroups/);
    await env.installRbac({ mode: 'shared' });
    expect(await faults(shared)).toEqual({
      passed: ALL.replace(',impersonation', '').replace(',identity', ''),
    });
  });
});
