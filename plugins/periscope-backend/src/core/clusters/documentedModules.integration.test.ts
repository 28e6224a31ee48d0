import { describeWith, freePort } from '@periscope/sandbox';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import {
  documentedModule,
  documentedTypeErrors,
} from '../../__testUtils__/documentedModule';
import { useSandboxPortal } from '../../__testUtils__/useSandboxPortal';

const PAGE = 'docs/reference/extending-clusters.md';
const EXAMPLES = ['A cluster supplier', 'A credential source'];

describeWith(['cluster'], `the examples in ${PAGE}`, () => {
  const env = useSandboxPortal();

  it('have no type errors', () => {
    expect(documentedTypeErrors(PAGE, EXAMPLES)).toEqual([]);
  });

  it('add a cluster on which a change is impersonated and recorded', async () => {
    const token = await readFile(env.tokenFile, 'utf8');
    const tokenRequests: string[] = [];
    const services = createServer(({ url = '' }, response) => {
      if (url === '/clusters') {
        const { server, ca } = env.cluster;
        response.end(JSON.stringify([{ name: 'supplied', url: server, ca }]));
      } else {
        tokenRequests.push(url);
        const expiry = new Date(Date.now() + 600_000);
        response.end(JSON.stringify({ token, expiry }));
      }
    });
    const port = await freePort();
    await once(services.listen(port, '127.0.0.1'), 'listening');
    try {
      const portal = await env.startPortal({
        credentials: [],
        features: EXAMPLES.map(heading => documentedModule(PAGE, heading)),
        config: {
          inventory: { url: `http://127.0.0.1:${port}/clusters` },
          tokenService: { url: `http://127.0.0.1:${port}/token` },
        },
        elevation: {
          rules: [
            {
              groups: ['viewers'],
              clusters: ['supplied'],
              maxTier: 'write',
              maxMinutes: 5,
              approvers: ['sre'],
            },
          ],
        },
      });
      expect((await portal.call('admin', 'clusters')).json).toMatchObject({
        items: [
          {
            name: 'supplied',
            backend: 'module',
            source: 'module',
            supplier: 'inventory',
            status: 'ok',
          },
        ],
        // The suite's own entity has this cluster's server, and so stands for it.
        problems: [],
      });

      const create = (as: string) =>
        portal.call(
          as,
          'clusters/supplied/proxy/api/v1/namespaces/shop/configmaps',
          {
            body: { metadata: { name: 'from-a-module' } },
          },
        );
      expect((await create('reader')).status).toBe(403);
      const reply = await create('writer');
      expect(reply.status).toBe(201);
      expect((await env.apiEventOf(reply)).impersonatedUser.username).toBe(
        'user:default/writer',
      );
      expect(await portal.recordOf(reply)).toMatchObject({
        cluster: 'supplied',
        verb: 'create',
      });
      expect(tokenRequests).toEqual([
        '/token?cluster=supplied&role=periscope-bridge',
      ]);
    } finally {
      services.close().closeAllConnections();
    }
  });
});
