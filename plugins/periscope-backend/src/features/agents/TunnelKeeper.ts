import { LoggerService } from '@backstage/backend-plugin-api';
import { Replicas as ReplicasMessage } from '@periscope/agent';
import { setTimeout as sleep } from 'node:timers/promises';
import { AgentTunnels } from '../../core/clusters/AgentTunnels';
import { withDeadline } from '../../core/util/withDeadline';
import { AgentRow, AgentStore } from './AgentStore';
import { Replicas } from './Replicas';

const BEAT_MS = 3000;
const BEAT_DEADLINE_MS = 5000;
const CONTACT_EVERY_BEATS = 5;
/** Together with one heartbeat and its deadline, this is less than the minute within which a revocation must take effect. */
const MAX_UNCHECKED_MS = 45_000;

/** On every replica: cuts the tunnels whose key has been revoked, and tells agents which replicas there are. */
export class TunnelKeeper {
  /** The agents' rows, as of the last heartbeat. */
  known = new Map<string, AgentRow>();
  readonly #stopping = new AbortController();
  #running: Promise<void> | undefined;
  #checkedAt = Date.now();

  constructor(
    private readonly parts: {
      logger: LoggerService;
      replicas: Replicas;
      store: AgentStore;
      tunnels: AgentTunnels;
    },
  ) {}

  get isStopping(): boolean {
    return this.#stopping.signal.aborted;
  }

  start(): void {
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.parts.tunnels.held().forEach(tunnel => tunnel.cut());
    const left = this.#running?.then(() => this.parts.replicas.leave());
    await withDeadline(Promise.resolve(left), 1000).catch(() => {});
  }

  async #run(): Promise<void> {
    const { logger, tunnels } = this.parts;
    const { signal } = this.#stopping;
    let isFailing = false;
    for (let beat = 0; !signal.aborted; beat++) {
      try {
        await withDeadline(this.#beat(beat), BEAT_DEADLINE_MS);
        isFailing = false;
      } catch (error) {
        if (!isFailing) {
          logger.warn(`Cannot check the agents' keys: ${error}`);
        }
        isFailing = true;
      }
      if (Date.now() - this.#checkedAt > MAX_UNCHECKED_MS) {
        tunnels.held().forEach(tunnel => tunnel.cut());
      }
      await sleep(BEAT_MS, undefined, { signal, ref: false }).catch(() => {});
    }
  }

  async #beat(beat: number): Promise<void> {
    const { replicas, store, tunnels } = this.parts;
    // The tunnels are listed before the rows are read, since older rows would not know a newer tunnel's key.
    const held = tunnels.held();
    const askedAt = Date.now();
    this.known = new Map((await store.all()).map(row => [row.cluster, row]));
    for (const tunnel of held) {
      const { cluster, enrolment, key } = tunnel.agent;
      const row = this.known.get(cluster);
      if (row?.enrolment !== enrolment) {
        tunnel.cut();
      } else if (row.public_key !== key) {
        tunnel.retire();
      }
    }
    this.#checkedAt = Math.max(this.#checkedAt, askedAt);

    await replicas.beat();
    for (const tunnel of tunnels.held()) {
      tunnel.tell({ replicas: replicas.alive } satisfies ReplicasMessage);
    }
    if (beat % CONTACT_EVERY_BEATS === 0) {
      const agents = tunnels.held().map(({ agent }) => agent);
      for (const [version, some] of Map.groupBy(agents, a => a.version)) {
        await store.noteContact(
          some.map(({ cluster }) => cluster),
          version,
        );
      }
    }
  }
}
