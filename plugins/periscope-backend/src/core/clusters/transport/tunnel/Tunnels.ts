import { LoggerService } from '@backstage/backend-plugin-api';
import { EventEmitter, once } from 'node:events';
import { WebSocket } from 'ws';
import { AdmittedAgent, AgentTunnels } from '../../AgentTunnels';
import { Tunnel } from './Tunnel';

const MAX_PER_CLUSTER = 16;
/** An agent that has just lost its tunnel reconnects within this time. */
const WAIT_MS = 1000;

/** The tunnels that agents hold to this replica. */
export class Tunnels implements AgentTunnels {
  readonly #byCluster = new Map<string, Tunnel[]>();
  readonly #arrivals = new EventEmitter().setMaxListeners(0);

  constructor(private readonly logger: LoggerService) {}

  adopt(socket: WebSocket, agent: AdmittedAgent): void {
    const { cluster, version } = agent;
    const tunnel: Tunnel = new Tunnel(socket, agent, cause => {
      this.#byCluster.set(
        cluster,
        this.held(cluster).filter(other => other !== tunnel),
      );
      this.logger.info(`A tunnel from ${cluster} has ended: ${cause}`);
    });
    this.logger.info(`The agent of ${cluster} (${version}) has connected`);
    const others = this.held(cluster);
    others.slice(0, 1 - MAX_PER_CLUSTER).forEach(oldest => oldest.cut());
    // An agent dials a replica again only for a new key, or if it has given the last tunnel up.
    others
      .filter(other => other.agent.instance === agent.instance)
      .forEach(replaced => {
        replaced.retire();
        replaced.close();
      });
    this.#byCluster.set(cluster, [...others, tunnel]);
    this.#arrivals.emit(`from ${cluster}`);
  }

  held(cluster?: string): Tunnel[] {
    return cluster === undefined
      ? [...this.#byCluster.values()].flat()
      : (this.#byCluster.get(cluster) ?? []);
  }

  /** The least busy of the preferred tunnels. Undefined if no agent is connected. */
  async choose(cluster: string, except?: Tunnel): Promise<Tunnel | undefined> {
    const best = (): Tunnel | undefined =>
      this.held(cluster)
        .filter(tunnel => tunnel.takesCalls && tunnel !== except)
        .sort(
          (a, b) =>
            Number(a.isAiling) - Number(b.isAiling) ||
            Number(a.isRetired) - Number(b.isRetired) ||
            a.openCalls - b.openCalls,
        )[0];
    const chosen = best();
    return chosen || except?.takesCalls
      ? chosen
      : once(this.#arrivals, `from ${cluster}`, {
          signal: AbortSignal.timeout(WAIT_MS),
        }).then(best, () => undefined);
  }
}
