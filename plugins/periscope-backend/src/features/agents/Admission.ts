import { Hello, isProved } from '@periscope/agent';
import { LRUCache } from 'lru-cache';
import { randomUUID } from 'node:crypto';
import { Intent } from '../../core/auditStore/Attempt';
import { Audit } from '../../core/auditStore/openAudit';
import { AdmittedAgent } from '../../core/clusters/AgentTunnels';
import { AgentCluster } from './agentClusters';
import {
  AgentRow,
  AgentStore,
  fingerprintOf,
  hashOfToken,
  hasLiveToken,
} from './AgentStore';

const MAX_DENIALS_PER_MINUTE = 10;
const MAX_ROTATIONS_PER_HOUR = 10;

interface Attempt {
  cluster: AgentCluster;
  hello: Hello;
  address: string | undefined;
}

/** Decides whether an agent gets a tunnel, enrols or rotates its key on the way, and records all three. */
export class Admission {
  readonly #denials = new LRUCache<string, number>({
    max: 10_000,
    ttl: 60_000,
    noUpdateTTL: true,
  });
  readonly #rotations = new LRUCache<string, number>({
    max: 10_000,
    ttl: 3_600_000,
    noUpdateTTL: true,
  });
  /** Any client can connect, and an agent retries again and again. Neither may fill the history. */
  readonly #recorded = new LRUCache<string, true>({
    max: 10_000,
    ttl: 5 * 60_000,
  });

  constructor(
    private readonly parts: {
      audit: Audit;
      clusters: ReadonlyMap<string, AgentCluster>;
      store: AgentStore;
      /** From memory, and a few seconds old. */
      lastKnown(cluster: string): AgentRow | undefined;
    },
  ) {}

  /** Undefined if the agent is denied. Rejects if the database cannot be read, or the record cannot be stored. */
  async admit(
    hello: Hello,
    nonce: string,
    address: string | undefined,
  ): Promise<AdmittedAgent | undefined> {
    const name = hello.cluster.toLowerCase();
    const cluster = this.parts.clusters.get(name);
    if (!cluster) {
      return undefined;
    }
    // Behind a proxy all clients share one address, so a known key or token must not be throttled by other clients'
    // failures.
    const source = `${name} ${address}`;
    const known = this.parts.lastKnown(name);
    const isKnown =
      (hello.token && hashOfToken(hello.token) === known?.token_hash) ||
      [hello.current, hello.next].some(
        proof => proof && proof.key === known?.public_key,
      );
    const denials = this.#denials.get(source) ?? 0;
    if (denials >= MAX_DENIALS_PER_MINUTE && !isKnown) {
      return undefined;
    }

    const attempt = { cluster, hello, address };
    const verdict = isProved(nonce, hello)
      ? await this.#decide(attempt)
      : 'It did not prove its key';
    if (typeof verdict === 'string') {
      this.#denials.set(source, (this.#denials.get(source) ?? 0) + 1);
      if (this.#isNews(`${name} ${verdict}`)) {
        // Not awaited, or the response time would tell one kind of denial from another.
        this.parts.audit.writer.note(intentOf('agent-connect', attempt), {
          outcome: 'denied',
          reason: verdict,
        });
      }
      return undefined;
    }
    if (this.#isNews(`${source} ${verdict.key}`)) {
      await this.parts.audit.writer.note(intentOf('agent-connect', attempt), {
        outcome: 'success',
      });
    }
    await this.parts.store.noteContact([name], hello.version);
    return verdict;
  }

  /** The admitted agent, or the reason for its denial. */
  async #decide(attempt: Attempt): Promise<AdmittedAgent | string> {
    const { store } = this.parts;
    const { current, next, token, version, instance } = attempt.hello;
    const cluster = attempt.cluster.name.toLowerCase();
    const key = (next ?? current)?.key;

    let row = await store.find(cluster);
    if (row && next && row.public_key !== key) {
      const before = row;
      if (token && hasLiveToken(row) && row.token_hash === hashOfToken(token)) {
        await this.#change(
          {
            ...intentOf('agent-enrol', attempt),
            details: {
              note: `With a token that ${row.token_minted_by} minted`,
            },
          },
          () => store.enrol(before, next.key),
        );
      } else if (current && row.public_key === current.key) {
        // Each rotation is a record, and the holder of a key must not be able to fill the history.
        const rotations = this.#rotations.get(cluster) ?? 0;
        if (rotations >= MAX_ROTATIONS_PER_HOUR) {
          return 'It rotates its key too often';
        }
        this.#rotations.set(cluster, rotations + 1);
        await this.#change(
          {
            ...intentOf('agent-rotate', attempt),
            details: { note: `In place of ${fingerprintOf(current.key)}` },
          },
          () => store.rotate(before, next.key),
        );
      }
      // The row is read again, since the agent's other replica may have won the race with the same key.
      row = await store.find(cluster);
    }
    return key && row?.enrolment && row.public_key === key
      ? { cluster, enrolment: row.enrolment, key, version, instance }
      : reasonToDeny(row, token);
  }

  async #change(intent: Intent, change: () => Promise<boolean>): Promise<void> {
    const record = await this.parts.audit.writer.begin(intent);
    const isDone = await change();
    await record.finish(
      isDone
        ? { outcome: 'success' }
        : { outcome: 'failure', reason: 'Another change came first' },
    );
  }

  #isNews(key: string): boolean {
    const isNews = !this.#recorded.has(key);
    if (isNews) {
      this.#recorded.set(key, true);
    }
    return isNews;
  }
}

function reasonToDeny(
  row: AgentRow | undefined,
  token: string | undefined,
): string {
  if (token) {
    return row?.token_hash === hashOfToken(token)
      ? 'Its token has expired'
      : "Its token has been used or replaced, or is not this cluster's";
  }
  return row?.revoked_ms ? 'The key has been revoked' : 'Its key is not known';
}

function intentOf(verb: string, { cluster, hello, address }: Attempt): Intent {
  const key = (hello.next ?? hello.current)?.key;
  return {
    verb,
    kind: 'Agent',
    name: key && fingerprintOf(key),
    dryRun: false,
    requestId: randomUUID(),
    actor: `agent:default/${cluster.name.toLowerCase()}`,
    groups: [],
    mode: cluster.authorization.mode,
    tier: null,
    sourceAddress: address,
    cluster: cluster.name,
  };
}
