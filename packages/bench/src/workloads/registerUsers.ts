import { Demo, freePort, waitFor } from '@periscope/sandbox';
import { createServer } from 'node:http';

/** Adds users of the `write` tier to the demo's catalog, and gives their tokens. Periscope's caches are per user. */
export async function registerUsers(
  demo: Demo,
  count: number,
): Promise<string[]> {
  const names = Array.from({ length: count }, (_, i) => `user-${i}`);
  const file = names
    .map(name =>
      JSON.stringify({
        apiVersion: 'backstage.io/v1alpha1',
        kind: 'User',
        metadata: { name },
        spec: { memberOf: ['shop-team'] },
      }),
    )
    .join('\n---\n');
  const port = await freePort();
  // It stays up, since the catalog reads its locations again.
  createServer((_, response) => response.end(file))
    .listen(port, '127.0.0.1')
    .unref();
  await demo.call('admin', 'catalog/locations', {
    type: 'url',
    target: `http://127.0.0.1:${port}/users.yaml`,
  });

  const tokens: string[] = [];
  for (const name of names) {
    await waitFor(`${name} in the catalog`, async () => {
      const { json } = await demo.call<{ relations?: unknown[] }>(
        'admin',
        `catalog/entities/by-name/user/default/${name}`,
      );
      return json.relations?.length;
    });
    tokens.push(await demo.tokenOf(name));
  }
  return tokens;
}
