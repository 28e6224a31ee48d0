import { setTimeout as sleep } from 'node:timers/promises';
import { ApiServer } from '../cluster/ApiServer';
import { log } from '../log';
import { NodeReaders } from '../nodeReaders/NodeReaders';
import { Program } from '../Program';
import { AGENT_VERSION } from '../version';
import { Dialler } from './Dialler';
import { Forwarder } from './Forwarder';
import { IdentityRule } from './IdentityRule';
import { keepHealth } from './keepHealth';
import { KeySecret } from './KeySecret';
import { TUNNEL_USAGE, tunnelOptions } from './tunnelOptions';

/** Long enough for a write to get its answer. A watch would never finish. */
const DRAIN_MS = 4000;

export const tunnelProgram: Program = {
  usage: TUNNEL_USAGE,
  async start(args) {
    const options = tunnelOptions(args);
    const apiServer = new ApiServer(options.accountDir);
    const dialler = new Dialler(
      options,
      new KeySecret(apiServer, options.secret, options.rotateAfterMs),
      new Forwarder(new IdentityRule(options.identities), {
        apiServer,
        nodeReaders:
          options.readers && new NodeReaders(apiServer, options.readers),
      }),
    );
    log('info', `periscope-agent ${AGENT_VERSION}, for ${options.cluster}`);
    dialler.run();

    const stopping = new AbortController();
    const health =
      options.healthDir &&
      keepHealth(
        options.healthDir,
        apiServer,
        () => dialler.isConnected,
        stopping.signal,
      );
    return async () => {
      stopping.abort();
      await Promise.race([dialler.stop(), sleep(DRAIN_MS)]);
      await health;
    };
  },
};
