import { describeWith, waitFor } from '@periscope/sandbox';
import { service } from '../../../__testUtils__/entities';
import {
  create,
  encodeRelease,
  recordSecret,
  releaseJson,
} from '../../../__testUtils__/helm';
import { workload } from '../../../__testUtils__/manifests';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

const stored = (name, namespace, target = namespace) =>
  recordSecret(name, encodeRelease(releaseJson(name, { namespace: target })), {
    namespace,
  });

describeWith(['cluster'], 'what a list of Helm releases costs etcd', () => {
  const env = useSandboxPortal();

  beforeAll(async () => {
    await create(
      env.cluster,
      ...['flux-system', 'other', 'another'].map(name => ({
        apiVersion: 'v1',
        kind: 'Namespace',
        metadata: { name },
      })),
      workload('Deployment', 'web'),
      stored('own', 'shop'),
      stored('fluxed', 'flux-system', 'shop'),
      stored('unrelated', 'other'),
      stored('distant', 'another'),
    );
  });

  /** Before 1.31, a list without a resourceVersion makes etcd read every object in its scope, whatever its selector. */
  async function listed(path) {
    // A new portal has no release cached, and so must open them all.
    const portal = await env.startPortal({
      entities: [
        service('anywhere', { 'backstage.io/kubernetes-id': 'checkout' }),
      ],
    });
    const reply = await portal.call('writer', path);
    // The log is in order, so it has every earlier call once it has this one.
    await env.apiEventOf(await portal.proxy('writer', '/version'));
    const lists = (await env.cluster.auditLog()).filter(
      e => e.auditID === reply.headers['audit-id'] && e.verb === 'list',
    );
    expect(lists.map(e => e.objectRef.resource)).toContain('secrets');
    const scopes = lists
      .filter(e => !/[?&]resourceVersion=0(&|$)/.test(e.requestURI))
      .map(e => e.objectRef.namespace ?? 'the whole cluster');
    const { items } = reply.json.clusters?.[0] ?? reply.json;
    return {
      names: items.map(({ name }) => name),
      readFromEtcd: [...new Set(scopes)],
    };
  }

  it.each([
    'entities/component/default/checkout/helm',
    'entities/component/default/anywhere/helm',
    'clusters/test/helm/releases?namespace=shop',
  ])('is one namespace for %s', async path => {
    expect(await listed(path)).toEqual({
      names: ['fluxed', 'own'],
      readFromEtcd: ['shop'],
    });
  });

  it("is nothing for all of a cluster's releases", async () => {
    expect(await listed('clusters/test/helm/releases')).toEqual({
      names: ['distant', 'fluxed', 'own', 'periscope-rbac', 'unrelated'],
      readFromEtcd: [],
    });
  });

  it('still follows a release that is stored elsewhere', async () => {
    const count = async () =>
      (
        await env.portal.call(
          'writer',
          'entities/component/default/checkout/helm',
        )
      ).json.clusters[0].items.length;
    expect(await count()).toBe(2);
    await create(env.cluster, stored('new', 'other', 'shop'));
    await waitFor('the release', async () => (await count()) === 3, {
      timeoutMs: 3000,
    });
  });
});
