import { CertificateAuthority, freePort } from '@periscope/sandbox';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { IncomingMessage, RequestListener } from 'node:http';
import { createServer, Server } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A TLS server on loopback, for what a real API server cannot show: raw headers, silence, cut connections. */
export class MockCluster {
  static async start(): Promise<MockCluster> {
    const ca = await CertificateAuthority.create('mock-ca');
    const dir = await mkdtemp(join(tmpdir(), 'periscope-mock-'));
    const https = createServer(await ca.issue('mock'));
    const port = await freePort();
    await once(https.listen(port, '127.0.0.1'), 'listening');
    const server = `https://127.0.0.1:${port}`;
    const mock = new MockCluster(https, server, ca.cert, dir);
    await writeFile(mock.tokenFile, 'bridge-token\n');
    return mock;
  }

  readonly requests: IncomingMessage[] = [];
  readonly tokenFile: string;
  connections = 0;
  confirmsIdentity = true;
  answer: RequestListener = (_, response) => response.end('{}');

  private constructor(
    readonly https: Server,
    readonly server: string,
    readonly ca: string,
    private readonly dir: string,
  ) {
    this.tokenFile = join(dir, 'token');
    https.on('connection', () => this.connections++);
    https.on('request', (request, response) => {
      // As a real server would, so that a test sees only the calls that it makes.
      if (
        this.confirmsIdentity &&
        request.url?.endsWith('/selfsubjectreviews')
      ) {
        const {
          'impersonate-user': [username] = [],
          'impersonate-group': groups,
        } = request.resume().headersDistinct;
        response.end(
          JSON.stringify({ status: { userInfo: { username, groups } } }),
        );
        return;
      }
      this.requests.push(request);
      this.answer(request.resume(), response);
    });
  }

  async stop(): Promise<void> {
    this.https.close().closeAllConnections();
    await rm(this.dir, { recursive: true, force: true });
  }
}
