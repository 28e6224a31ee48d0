import { KindAndName } from '../objects';

/** Finds objects by kind, namespace and name. A namespace that a file leaves out could be any. */
export class NameIndex<T extends KindAndName> {
  readonly #byName = new Map<string, Map<string | undefined, T>>();

  constructor(objects: T[]) {
    for (const object of objects) {
      const key = `${object.kind}/${object.name}`;
      const byNamespace = this.#byName.get(key) ?? new Map();
      this.#byName.set(key, byNamespace.set(object.namespace, object));
    }
  }

  find({ kind, namespace, name }: KindAndName): T | undefined {
    const found = this.#byName.get(`${kind}/${name}`);
    return (
      found?.get(namespace) ??
      (namespace ? found?.get(undefined) : found?.values().next().value)
    );
  }
}
