import { readFileSync } from 'node:fs';
import { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { SandboxCluster } from '../../cluster/SandboxCluster';
import { LOOPBACK } from '../../process/freePort';

/** etcd's default limit for one transaction. */
const MAX_OPERATIONS = 128;
/** A controller that was still acting on a deleted object has written what it will by then. */
const SETTLE_MS = 250;
const MAX_PASSES = 20;
const ALL_OBJECTS = { key: btoa('/registry/'), range_end: btoa('/registry0') };
/** The control plane renews these all the time. */
const HEARTBEAT =
  /^\/registry\/(masterleases|leases\/kube-(node-lease|system))\//;

/** As etcd's JSON gateway gives it, with the key and the value in base64. */
interface Entry {
  key: string;
  value?: string;
  mod_revision: string;
}

/**
 * A cluster's objects at one moment. Restoring them in etcd passes by finalizers and grace periods, while the API server
 * and the controllers see ordinary changes.
 */
export class EtcdSnapshot {
  static async take(cluster: SandboxCluster): Promise<EtcdSnapshot> {
    const snapshot = new EtcdSnapshot(cluster);
    for (const entry of await snapshot.#entries({ keys_only: false })) {
      snapshot.#saved.set(entry.key, entry);
    }
    return snapshot;
  }

  readonly #saved = new Map<string, Entry>();

  private constructor(private readonly cluster: SandboxCluster) {}

  /** The paths of the objects that have been added, changed or deleted since. */
  async changedPaths(): Promise<string[]> {
    const now = await this.#entries({ keys_only: true });
    const revisions = new Map(now.map(e => [e.key, e.mod_revision]));
    return [...new Set([...revisions.keys(), ...this.#saved.keys()])]
      .filter(key => revisions.get(key) !== this.#saved.get(key)?.mod_revision)
      .map(key => atob(key));
  }

  /** Rejects if the cluster does not come to rest. */
  async restore(): Promise<void> {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const keys = (await this.changedPaths()).map(path => btoa(path));
      if (keys.length === 0) {
        return;
      }
      for (let at = 0; at < keys.length; at += MAX_OPERATIONS) {
        await this.#restore(keys.slice(at, at + MAX_OPERATIONS));
      }
      await sleep(SETTLE_MS);
    }
    throw new Error(
      `These objects keep changing: ${await this.changedPaths()}`,
    );
  }

  async #restore(keys: string[]): Promise<void> {
    const success = keys.map(key => {
      const value = this.#saved.get(key)?.value;
      return value
        ? { request_put: { key, value } }
        : { request_delete_range: { key } };
    });
    const { header } = await this.#call<{ header: { revision: string } }>(
      'txn',
      { success },
    );
    for (const entry of keys.flatMap(key => this.#saved.get(key) ?? [])) {
      entry.mod_revision = header.revision;
    }
  }

  async #entries(options: { keys_only: boolean }): Promise<Entry[]> {
    const { kvs } = await this.#call<{ kvs: Entry[] }>('range', {
      ...ALL_OBJECTS,
      ...options,
    });
    return kvs.filter(({ key }) => !HEARTBEAT.test(atob(key)));
  }

  async #call<T>(method: 'range' | 'txn', body: object): Promise<T> {
    const { dir, ports } = this.cluster;
    const [ca, cert, key] = [
      'internal-ca.crt',
      'apiserver-client.crt',
      'apiserver-client.key',
    ].map(file => readFileSync(join(dir, 'pki', file)));
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request(
        `https://${LOOPBACK}:${ports.etcd}/v3/kv/${method}`,
        { method: 'POST', agent: false, ca, cert, key },
        resolve,
      )
        .on('error', reject)
        .end(JSON.stringify(body)),
    );
    const answer = await json(response);
    if (response.statusCode !== 200) {
      throw new Error(`etcd answered ${JSON.stringify(answer)}`);
    }
    return answer as T;
  }
}
