import { waitFor, writeBridgeToken } from '@periscope/sandbox';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { configMap, containers, pod } from '../../__testUtils__/manifests';
import {
  describeBothRoutes,
  useSandboxPortal,
} from '../../__testUtils__/useSandboxPortal';

const SHOP = '/api/v1/namespaces/shop';

describeBothRoutes('the proxy route', route => {
  const env = useSandboxPortal({ route, ownCluster: true });

  function linesOf(path) {
    return env.portal
      .stream('reader', `clusters/test/proxy${path}`, {
        headers: { 'accept-encoding': 'gzip;q=0, br' },
      })
      .then(response => ({
        response,
        lines: createInterface({ input: response })
          .on('error', () => {})
          [Symbol.asyncIterator](),
      }));
  }

  it('passes a watch on as it happens, and ends it upstream when the client leaves', async () => {
    const { response, lines } = await linesOf(
      `${SHOP}/configmaps?watch=true&labelSelector=watched`,
    );
    for (const name of ['first', 'second']) {
      await env.cluster.admin.apply(configMap(name, { watched: 'yes' }));
      expect(JSON.parse((await lines.next()).value)).toMatchObject({
        type: 'ADDED',
        object: { metadata: { name } },
      });
    }
    response.destroy();
    await waitFor(
      'the watch to end',
      async () => (await env.apiEventOf(response)).stage === 'ResponseComplete',
    );
  });

  if (route === 'tunnelled') {
    it("carries watches on the agent's shared connections, and cuts them off when the API server dies", async () => {
      const connections = async () =>
        (await readFile('/proc/net/tcp', 'utf8'))
          .split('\n')
          .map(line => line.trim().split(/ +/))
          .filter(
            ([, local = '', , state]) =>
              state === '01' &&
              parseInt(local.split(':')[1], 16) === env.cluster.ports.apiServer,
          ).length;
      const before = await connections();
      const watches = await Promise.all(
        Array.from({ length: 100 }, () =>
          linesOf(`${SHOP}/configmaps?watch=true`),
        ),
      );
      expect(watches.map(({ response }) => response.statusCode)).toEqual(
        Array(100).fill(200),
      );
      expect((await connections()) - before).toBeLessThan(10);

      const closed = watches.map(
        ({ response }) =>
          new Promise(resolve => response.once('close', resolve)),
      );
      await env.cluster.stopApiServer();
      await Promise.all(closed);
      await env.cluster.startApiServer();
      await waitFor(
        'the tunnel',
        async () =>
          (await env.portal.proxy('reader', `${SHOP}/pods`)).status === 200,
      );
    });
  }

  it('follows a log, on record', async () => {
    const { admin } = env.cluster;
    await admin.apply(pod('web', { containers: containers('web') }));
    await admin.kubectl([
      '-n=shop',
      'wait',
      'pod/web',
      '--for=condition=Ready',
    ]);

    const { response, lines } = await linesOf(
      `${SHOP}/pods/web/log?follow=true&tailLines=0`,
    );
    expect((await lines.next()).value).toContain('/healthz');
    expect(await env.portal.recordOf(response)).toMatchObject({
      verb: 'logs',
      kind: 'Pod',
      name: 'web',
      outcome: 'success',
    });
    response.destroy();
  });

  it('passes a large, compressed answer on untouched', async () => {
    const big = { ...configMap('big'), data: { text: 'x'.repeat(900_000) } };
    await env.portal.proxy('writer', `${SHOP}/configmaps`, { body: big });
    const response = await env.portal.stream(
      'reader',
      `clusters/test/proxy${SHOP}/configmaps/big`,
      { headers: { 'accept-encoding': 'gzip' } },
    );
    expect(response.headers['content-encoding']).toBe('gzip');
    const object = JSON.parse(gunzipSync(await buffer(response)).toString());
    expect(object.data).toEqual(big.data);
  });

  it('passes each Warning on whole', async () => {
    const response = await env.portal.stream(
      'writer',
      `clusters/test/proxy${SHOP}/configmaps`,
      { body: { ...configMap('warned'), 'a,b': 1, c: 2 } },
    );
    response.resume();
    expect(response.headersDistinct.warning).toEqual([
      '299 - "unknown field \\"a,b\\""',
      '299 - "unknown field \\"c\\""',
    ]);
  });

  it('serves real kubectl and Helm', async () => {
    const asWriter = await env.kubectlAs('writer');
    await asWriter.apply(configMap('applied'));
    expect(await asWriter.kubectl(['get', 'cm', '-o=name'])).toContain(
      'configmap/applied',
    );
    expect(await asWriter.helm(['list', '--output=json'])).toBe('[]\n');
    await expect(
      asWriter.kubectl(['create', 'namespace', 'mine']),
    ).rejects.toThrow(
      'User "user:default/writer" cannot create resource "namespaces"',
    );
    await expect(
      asWriter.kubectl(['exec', 'web', '--', 'true']),
    ).rejects.toThrow(/upgrade/);
  });

  it('rejects a body that Kubernetes would not take, and says why', async () => {
    const reply = await env.portal.proxy('writer', `${SHOP}/configmaps`, {
      body: Buffer.alloc(3 * 1024 * 1024 + 1),
      headers: { connection: 'keep-alive' },
    });
    expect(reply.json).toMatchObject({
      code: 413,
      message: expect.stringContaining('3 MiB'),
    });
  });

  it('tells a rejected credential from a failed sign-in, and picks up a rotated token', async () => {
    const tokenFile = join(env.cluster.dir, 'rotating-token');
    await writeFile(tokenFile, 'expired');
    const portal = await env.startPortal({
      credentials: [{ tokenFile, servers: [env.cluster.server] }],
    });
    expect((await portal.proxy('reader', '/api')).json).toMatchObject({
      code: 502,
      message: expect.stringContaining(
        "does not accept Periscope's credential",
      ),
    });

    await writeBridgeToken(env.cluster.admin, tokenFile);
    await waitFor(
      'the new token',
      async () => (await portal.proxy('reader', '/api')).status === 200,
    );
  });

  it('says that a stopped cluster cannot be reached, records the failure, and recovers', async () => {
    await env.cluster.stopApiServer();
    const listed = await env.portal.call('writer', 'clusters');
    const write = await env.portal.proxy('writer', `${SHOP}/configmaps`, {
      body: configMap('lost'),
    });
    await env.cluster.startApiServer();

    expect(listed.json.items[0]).toMatchObject({
      status: 'unreachable',
      message: expect.stringContaining('it refused the connection'),
    });
    expect(write.status).toBe(502);
    expect(await env.portal.records('name=lost')).toMatchObject([
      { outcome: 'failure' },
    ]);
    expect(
      (await env.portal.proxy('writer', `${SHOP}/configmaps/lost`)).status,
    ).toBe(404);
  });
});
