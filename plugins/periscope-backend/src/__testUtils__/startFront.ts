import { freePort, SandboxCluster } from '@periscope/sandbox';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { IncomingMessage, ServerResponse } from 'node:http';
import { createServer, request } from 'node:https';
import { pipeline } from 'node:stream';

export interface Front {
  server: string;
  /** Breaks every connection, and goes on serving. */
  cut(): void;
  stop(): void;
}

/**
 * A gateway before the sandbox's API server, as Rancher has with its path prefix and EKS with its authenticator. A call
 * that `accepts` goes on with the bridge's own token; any other gets 401.
 */
export async function startFront(
  { cluster, tokenFile }: { cluster: SandboxCluster; tokenFile: string },
  {
    prefix = '',
    accepts,
    intercept,
    rewrite,
  }: {
    prefix?: string;
    accepts(token: string): boolean;
    /** May answer a call itself, and then returns true. */
    intercept?(incoming: IncomingMessage, response: ServerResponse): boolean;
    /** May change the headers that go on. */
    rewrite?(headers: Record<string, unknown>): void;
  },
): Promise<Front> {
  const https = createServer(
    await cluster.issuer.issue('front'),
    async (incoming, response) => {
      const { method, url = '', headersDistinct, headers } = incoming;
      if (
        !url.startsWith(`${prefix}/`) ||
        !accepts(headers.authorization?.replace('Bearer ', '') ?? '')
      ) {
        response.writeHead(401).end();
        return;
      }
      if (intercept?.(incoming, response)) {
        return;
      }
      const authorization = `Bearer ${(await readFile(tokenFile, 'utf8')).trim()}`;
      const options = {
        method,
        ca: cluster.ca,
        agent: false,
        headers: { ...headersDistinct, host: headers.host, authorization },
      };
      rewrite?.(options.headers);
      incoming.pipe(
        request(cluster.server + url.slice(prefix.length), options, answer => {
          response.writeHead(answer.statusCode!, answer.headers).flushHeaders();
          pipeline(answer, response, () => {});
        }),
      );
    },
  );
  const port = await freePort();
  await once(https.listen(port, '127.0.0.1'), 'listening');
  return {
    server: `https://127.0.0.1:${port}${prefix}`,
    cut: () => https.closeAllConnections(),
    stop: () => https.close().closeAllConnections(),
  };
}
