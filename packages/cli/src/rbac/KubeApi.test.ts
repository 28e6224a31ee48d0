import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { KubeApi } from './KubeApi';

it('repeats a write after a 429, and says when the server stays busy', async () => {
  const waits = ['0', '0'];
  const server = createServer((incoming, response) => {
    const wait = waits.shift();
    incoming.resume();
    response
      .writeHead(wait ? 429 : 200, { 'retry-after': wait ?? '' })
      .end(wait ? 'Too many requests' : '{"kind":"Role"}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const api = new KubeApi({
    title: 'prod',
    open: async (method, path, headers) =>
      request({ host: '127.0.0.1', port, method, path, headers }),
  });
  try {
    expect(await api.call('POST', '/roles', {})).toEqual({ kind: 'Role' });
    waits.push('3600');
    await expect(api.call('GET', '/api')).rejects.toThrow('prod is busy');
  } finally {
    server.close().closeAllConnections();
  }
});
