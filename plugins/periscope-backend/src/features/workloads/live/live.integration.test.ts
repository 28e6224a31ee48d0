import { mockCredentials } from '@backstage/backend-test-utils';
import { describeWith, waitFor } from '@periscope/sandbox';
import { clusterEntity, service, user } from '../../../__testUtils__/entities';
import { LiveClient, tokenOf } from '../../../__testUtils__/LiveClient';
import {
  CHECKOUT_LABELS,
  configMap,
  workload,
} from '../../../__testUtils__/manifests';
import { MockCluster } from '../../../__testUtils__/MockCluster';
import { useSandboxPortal } from '../../../__testUtils__/useSandboxPortal';

describeWith(['cluster'], 'the live socket', () => {
  const env = useSandboxPortal({ ownCluster: true });
  const kubectl = (line: string) =>
    env.cluster.admin.kubectl([...line.split(' '), '--namespace=shop']);
  const clients: LiveClient[] = [];
  const open = async (
    as: string,
    entityRef = 'checkout',
    portal = env.portal,
  ) => {
    clients.push(await LiveClient.open(portal, tokenOf(as), entityRef));
    return clients.at(-1);
  };
  const named =
    (name: string) =>
    ({ items }) =>
      items.find(item => item.name === name);
  const running =
    (count: number) =>
    ({ items }) => {
      const pods = items.filter(({ kind }) => kind === 'Pod');
      return (
        pods.length === count &&
        pods.every(({ status }) => status === 'Running')
      );
    };
  const watchesOf = async (name: string) => {
    const events = (await env.cluster.auditLog()).filter(
      e =>
        e.verb === 'watch' &&
        e.impersonatedUser?.username === `user:default/${name}`,
    );
    return (
      events.filter(e => e.stage === 'ResponseStarted').length -
      events.filter(e => e.stage === 'ResponseComplete').length
    );
  };

  beforeAll(() => env.cluster.admin.apply(workload('Deployment', 'web')));
  afterEach(() =>
    clients.splice(0).forEach(client => client.socket.terminate()),
  );

  it('shows a scale as it happens, with no request to the cluster, and ends its watches when it closes', async () => {
    const client = await open('writer');
    await client.until('the pod', running(1));
    // One for each of the twelve kinds, and one for the pods' disruption budgets.
    await waitFor(
      'the watches',
      async () => (await watchesOf('writer')) === 13,
    );
    const calls = async () =>
      (await env.cluster.auditLog()).filter(
        e => e.impersonatedUser && e.verb !== 'create',
      ).length;
    const before = await calls();

    await kubectl('scale deployment/web --replicas=3');
    expect(
      (await client.until('three pods', running(3))).items
        .filter(i => i.kind === 'Pod')
        .map(i => i.owner),
    ).toEqual(Array(3).fill({ kind: 'Deployment', name: 'web' }));
    await kubectl('scale deployment/web --replicas=1');
    await client.until('one pod', running(1));
    expect(await calls()).toBe(before);

    client.socket.close();
    await waitFor(
      'the watches to end',
      async () => (await watchesOf('writer')) === 0,
    );
  });

  it("follows a new workload's pods that lack the label, and passes on nothing of a Secret's values", async () => {
    const client = await open('writer');
    await client.until('the list', named('web'));
    const bare = workload('StatefulSet', 'bare', {});
    bare.metadata.labels = CHECKOUT_LABELS;
    await env.cluster.admin.apply(bare, {
      ...configMap('keys', CHECKOUT_LABELS),
      kind: 'Secret',
      data: { pin: btoa('secret-marker') },
    });
    await client.until(
      'its pod and the Secret',
      c => named('bare-0')(c) && named('keys')(c),
    );
    expect(JSON.stringify(client.messages)).not.toMatch(
      new RegExp(`secret-marker|${btoa('secret-marker')}`),
    );
    await kubectl('delete statefulset/bare');
    await client.until('its pod to go', c => !named('bare-0')(c));
  });

  it('paints one cluster while another is silent', async () => {
    const silent = await MockCluster.start();
    silent.answer = () => {};
    const portal = await env.startPortal({
      credentials: [
        {
          tokenFile: env.tokenFile,
          servers: [env.cluster.server, silent.server],
        },
      ],
      entities: [clusterEntity('dead', silent)],
    });
    const client = await open('reader', 'checkout', portal);
    expect(await client.until('the list', named('web'))).toMatchObject({
      deniedKinds: ['Secret'],
    });
    expect(client.clusters.has('dead')).toBe(false);
    await waitFor(
      'its deadline',
      async () => client.clusters.get('dead')?.status === 'unreachable',
    );
    await silent.stop();
  });

  it('sends a burst of changes in few messages', async () => {
    const client = await open('admin');
    await client.until('the list', named('web'));
    const before = client.messages.length;
    client.socket.pause();
    const maps = Array.from({ length: 200 }, (_, i) =>
      configMap(`burst-${i}`, { ...CHECKOUT_LABELS, burst: 'yes' }),
    );
    await env.cluster.admin.apply(...maps);
    client.socket.resume();
    await client.until(
      'them all',
      c =>
        c.items.filter(({ name }) => name.startsWith('burst')).length === 200,
    );
    expect(client.messages.length - before).toBeLessThan(100);
    await kubectl('delete configmaps --selector=burst --wait=false');
  });

  it('goes on by listing where the user may list and not watch', async () => {
    env.portal.entities.push(user('lister', 'viewers'));
    await kubectl('create role lister --verb=list --resource=secrets');
    await kubectl(
      'create rolebinding lister --role=lister --user=user:default/lister',
    );
    const client = await open('lister');
    await client.until('the Secret', named('keys'));
    await kubectl('delete secret/keys');
    expect(
      (await client.until('it to go', c => !named('keys')(c))).deniedKinds,
    ).toEqual([]);
  });

  it("stops within a check of the user's losing their tier, or their token's ending", async () => {
    const { portal } = env;
    const others = portal.entities;
    portal.entities = [...others, user('leaver', 'viewers')];
    const [leaver, expired, swapped, kept] = [
      await open('leaver'),
      await open('triager'),
      await open('triager'),
      await open('maintainer'),
    ];
    await Promise.all(
      [leaver, expired, swapped, kept].map(client =>
        client.until('the list', named('web')),
      ),
    );
    portal.entities = [...others, user('leaver', 'sales')];
    expired.send({ type: 'token', token: mockCredentials.user.invalidToken() });
    swapped.send({ type: 'token', token: tokenOf('admin') });

    expect([await expired.closed, await swapped.closed]).toEqual([4401, 4401]);
    await waitFor('the denial', async () =>
      leaver.messages.some(m => m.type === 'error' && m.status === 403),
    );
    await waitFor(
      'their watches to end',
      async () =>
        (await watchesOf('leaver')) + (await watchesOf('triager')) === 0,
    );
    expect(kept.messages.filter(m => m.type === 'service')).toHaveLength(1);
  });

  it('takes users with access only, 200 subscriptions each, and nothing but its own requests', async () => {
    await expect(open('outsider')).rejects.toThrow('403');
    await expect(
      LiveClient.open(env.portal, mockCredentials.service.token()),
    ).rejects.toThrow('403');
    await expect(
      LiveClient.open(env.portal, mockCredentials.user.invalidToken()),
    ).rejects.toThrow('401');

    env.portal.entities.push(
      user('busy', 'viewers'),
      service('nowhere', {
        'backstage.io/kubernetes-id': 'a',
        'backstage.io/kubernetes-cluster': 'none',
      }),
    );
    const [first, second] = [await open('busy', ''), await open('busy', '')];
    for (let id = 0; id < 200; id++) {
      first.send({
        type: 'workloads',
        id,
        entityRef: id ? 'nowhere' : 'absent',
      });
    }
    await waitFor(
      'the answers',
      async () =>
        first.messages.filter(m => m.type === 'cluster').length === 199,
    );
    expect(first.messages).toContainEqual({
      type: 'error',
      id: 0,
      status: 404,
      message: expect.stringContaining('no entity'),
    });
    second.send({ type: 'workloads', id: 1, entityRef: 'nowhere' });
    await waitFor('the denial', async () =>
      second.messages.some(m => m.status === 429),
    );

    first.send({ type: 'watch' });
    expect(await first.closed).toBe(1008);
  });

  it('says when the API server is down, and catches up when it is back', async () => {
    const client = await open('admin');
    await client.until('the list', named('web'));
    await env.cluster.stopApiServer();
    await client.until('the outage', ({ status }) => status === 'unreachable');
    const loggedBefore = (await env.cluster.auditLog()).length;
    await env.cluster.startApiServer();
    await client.until('the recovery', named('web'));
    // The change must come through a new watch, and not with the list.
    await waitFor('the watch', async () =>
      (await env.cluster.auditLog())
        .slice(loggedBefore)
        .some(
          ({ verb, objectRef, impersonatedUser }) =>
            verb === 'watch' &&
            objectRef?.resource === 'configmaps' &&
            impersonatedUser?.username === 'user:default/admin',
        ),
    );
    await env.cluster.admin.apply(configMap('after', CHECKOUT_LABELS));
    expect((await client.until('a change', named('after'))).status).toBe('ok');
  });

  it('soon asks again for a kind that a restarted API server denied', async () => {
    const client = await open('reader');
    await client.until('the list', named('web'));
    await env.cluster.stopApiServer();
    await client.until('the outage', ({ status }) => status === 'unreachable');
    await env.cluster.startApiServer();
    const back = await client.until('the recovery', named('web'));
    expect(back.deniedKinds).toContain('Secret');

    await kubectl(
      'create clusterrolebinding late --clusterrole=edit --user=user:default/reader',
    );
    await client.until(
      'every kind',
      ({ status, deniedKinds }) => status === 'ok' && deniedKinds.length === 0,
    );
  });
});
