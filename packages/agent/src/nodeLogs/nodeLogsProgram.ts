import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ApiServer, SERVICE_ACCOUNT_DIR } from '../cluster/ApiServer';
import { log, messageOf } from '../log';
import { Program } from '../Program';
import { Reviews } from './access/Reviews';
import { logHandler } from './logHandler';
import { readerAudience } from './protocol';
import { Ripgrep } from './search/Ripgrep';

const MAX_CONNECTIONS = 1024;
const RELOAD_MS = 60_000;

const USAGE = `Usage: periscope-agent node-logs --tls-dir DIR [OPTIONS]

Serves the pod logs of this node to the cluster's agent.

  --tls-dir DIR           Holds tls.crt and tls.key.
  --port PORT             The port to listen on (8443).
  --host ADDRESS          The address to listen on (all).
  --pods-dir DIR          The kubelet's log folder (/var/log/pods).
  --docker-dir DIR        Docker's containers folder, if logs are links into it (none).
  --ripgrep PROGRAM       Where ripgrep is (rg, on PATH).
  --account-dir DIR       The ServiceAccount's token, ca.crt and namespace (the pod's).

With NODE_NAME set, it takes only tokens that were made for that node.
`;

export const nodeLogsProgram: Program = {
  usage: USAGE,

  async start(args) {
    const { values: flags } = parseArgs({
      args,
      options: {
        'tls-dir': { type: 'string' },
        port: { type: 'string', default: '8443' },
        host: { type: 'string' },
        'pods-dir': { type: 'string', default: '/var/log/pods' },
        'docker-dir': { type: 'string' },
        ripgrep: { type: 'string', default: 'rg' },
        'account-dir': { type: 'string', default: SERVICE_ACCOUNT_DIR },
      },
    });
    const { 'tls-dir': tlsDir, 'docker-dir': dockerDir, host } = flags;
    const port = Number(flags.port);
    if (!tlsDir) {
      throw new Error('Give --tls-dir: a reader serves only over TLS.');
    }
    if (!Number.isInteger(port) || port < 1 || port > 65_535) {
      throw new Error(`--port must be from 1 to 65535, not "${flags.port}".`);
    }
    const keyPair = (): { cert: Buffer; key: Buffer } => ({
      cert: readFileSync(join(tlsDir, 'tls.crt')),
      key: readFileSync(join(tlsDir, 'tls.key')),
    });
    const roots = {
      pods: await realpath(flags['pods-dir']),
      docker: dockerDir && (await realpath(dockerDir)),
    };

    // Fail at start-up. A reader without file access would look ready, while every log silently went through the API.
    for (const dir of [roots.pods, roots.docker]) {
      if (dir) {
        await readdir(dir);
      }
    }

    const reviews = new Reviews(
      new ApiServer(flags['account-dir']),
      undefined,
      readerAudience(process.env.NODE_NAME),
    );
    const server = createServer(
      // Longer than the agent keeps an idle connection, so that it never sends on one that is closing.
      { ...keyPair(), keepAliveTimeout: 65_000, handshakeTimeout: 10_000 },
      logHandler(reviews, {
        roots,
        ripgrep: await Ripgrep.find(flags.ripgrep),
      }),
    );
    server.maxConnections = MAX_CONNECTIONS;
    await once(server.listen({ port, host }), 'listening');
    const reload = setInterval(() => {
      try {
        server.setSecureContext(keyPair());
      } catch (error) {
        log('warn', `Keeping the old certificate: ${messageOf(error)}`);
      }
    }, RELOAD_MS);
    log('info', `Serving ${roots.pods} on port ${port}`);

    return async () => {
      clearInterval(reload);
      server.close().closeAllConnections();
    };
  },
};
