import { Agent, AgentOptions, RequestOptions } from 'node:https';
import { Duplex } from 'node:stream';
import { ForwardProxy } from './ForwardProxy';

/** The agents of the usual libraries take no SOCKS, or hand a proxy's error page on as if the server had sent it. */
class ProxiedAgent extends Agent {
  constructor(
    private readonly proxy: ForwardProxy,
    options: AgentOptions,
  ) {
    super(options);
  }

  createConnection(
    options: RequestOptions,
    done: (error: Error | null, socket?: Duplex) => void,
  ): undefined {
    this.proxy
      .connect(options.host ?? '', Number(options.port))
      .then(socket => {
        try {
          return super.createConnection({ ...options, socket } as AgentOptions);
        } catch (error) {
          // A malformed certificate or key is found only here.
          socket.destroy();
          throw error;
        }
      })
      .then(secure => done(null, secure ?? undefined), done);
  }
}

/** An HTTPS agent whose connections go through the proxy, or straight to the server if there is none. */
export function agentThrough(
  proxy: ForwardProxy | undefined,
  options: AgentOptions,
): Agent {
  return proxy ? new ProxiedAgent(proxy, options) : new Agent(options);
}
