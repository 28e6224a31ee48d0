import { ChangePlan, resourcePath } from '../../core/gateway';

const MAX_KEPT_BYTES = 16 * 1024 * 1024;

/** Keeps the objects that a run's dry runs read, so that each write's record can say what changed without another read. */
export class LiveObjects {
  readonly #byPath = new Map<string, Buffer>();
  #bytes = 0;

  /** Past the bound it keeps nothing, and the write's record says that its changes are unknown. */
  keep(target: ChangePlan['target'], bytes: Buffer): void {
    this.take(target);
    if (this.#bytes + bytes.length <= MAX_KEPT_BYTES) {
      this.#byPath.set(resourcePath(target), bytes);
      this.#bytes += bytes.length;
    }
  }

  take(target: ChangePlan['target']): Buffer | undefined {
    const bytes = this.#byPath.get(resourcePath(target));
    this.#byPath.delete(resourcePath(target));
    this.#bytes -= bytes?.length ?? 0;
    return bytes;
  }
}
