import { SkippedCluster, toError } from '@periscope/plugin-periscope-common';
import type { ClusterSupplier } from '@periscope/plugin-periscope-node';
import { setImmediate } from 'node:timers/promises';
import { withDeadline } from '../../util/withDeadline';
import { Cluster } from '../Cluster';
import { TrustedSupplier } from './TrustedSupplier';

const DEADLINE_MS = 30_000;
/** How long requests wait for a new list before they go on with the last one. */
const PATIENCE_MS = 2000;
const MIN_INTERVAL_MS = 5000;
const MAX_CLUSTERS = 1000;
const MAX_DEFINITION_BYTES = 128 * 1024;
const MAX_MESSAGE_LENGTH = 1000;
const MAX_NAME_LENGTH = 100;

/** Validates what a module's supplier returns, and keeps its failures and delays from every other cluster. */
export class ModuleSupplier implements TrustedSupplier {
  readonly id: string;
  #clusters: Cluster[] = [];
  #invalid: SkippedCluster[] = [];
  #failure: SkippedCluster | undefined;
  /** The valid definitions of the last list, by their JSON. Validation reads files and parses certificates. */
  #validated = new Map<string, Cluster>();
  #dueAt = 0;
  #isSlow = false;

  constructor(
    private readonly supplier: ClusterSupplier,
    private readonly validate: (definition: unknown, path: string) => Cluster,
  ) {
    this.id = supplier.id;
  }

  get skipped(): SkippedCluster[] {
    return this.#failure ? [this.#failure, ...this.#invalid] : this.#invalid;
  }

  async getClusters(): Promise<Cluster[]> {
    if (Date.now() >= this.#dueAt) {
      const refreshing = this.#refresh();
      if (!this.#isSlow) {
        await withDeadline(refreshing, PATIENCE_MS).catch(() => {});
      }
    }
    return this.#clusters;
  }

  async #refresh(): Promise<void> {
    const startedAt = Date.now();
    const over = new AbortController();
    this.#dueAt = Infinity;
    try {
      const definitions: unknown = await withDeadline(
        this.supplier.getClusters({ signal: over.signal }),
        DEADLINE_MS,
      );
      if (!Array.isArray(definitions) || definitions.length > MAX_CLUSTERS) {
        throw new Error(`expected an array of up to ${MAX_CLUSTERS} clusters`);
      }
      await this.#accept([...definitions]);
      this.#failure = undefined;
    } catch (error) {
      over.abort();
      this.#failure = { supplier: this.id, message: messageOf(error) };
    } finally {
      this.#isSlow = Date.now() - startedAt > PATIENCE_MS;
      this.#dueAt = Date.now() + MIN_INTERVAL_MS;
    }
  }

  async #accept(definitions: unknown[]): Promise<void> {
    const validated = new Map<string, Cluster>();
    const invalid: SkippedCluster[] = [];
    for (const [index, definition] of definitions.entries()) {
      const path = `clusters[${index}]`;
      try {
        const json = JSON.stringify(definition) ?? 'null';
        if (Buffer.byteLength(json) > MAX_DEFINITION_BYTES) {
          throw new Error(`${path}: it has more than 128 KiB as JSON`);
        }
        let cluster = this.#validated.get(json);
        if (!cluster) {
          // The copy cannot be changed by the module after it has been checked.
          cluster = {
            ...this.validate(JSON.parse(json), path),
            supplier: this.id,
          };
          // A long list must not block the portal's event loop.
          await setImmediate();
        }
        validated.set(json, cluster);
      } catch (error) {
        const name = nameOf(definition) ?? path;
        invalid.push({ supplier: this.id, name, message: messageOf(error) });
        await setImmediate();
      }
    }
    this.#validated = validated;
    this.#clusters = [...validated.values()];
    this.#invalid = invalid;
  }
}

function messageOf(error: unknown): string {
  return toError(error).message.slice(0, MAX_MESSAGE_LENGTH);
}

function nameOf(definition: unknown): string | undefined {
  const { name }: { name?: unknown } = Object(definition);
  return typeof name === 'string' && name
    ? name.slice(0, MAX_NAME_LENGTH)
    : undefined;
}
