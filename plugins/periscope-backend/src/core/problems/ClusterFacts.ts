import { ObjectEvent } from '@periscope/plugin-periscope-common';
import type {
  GroupKind,
  KubernetesObject,
  RuleContext,
} from '@periscope/plugin-periscope-node';
import { KINDS } from '../kubernetes/builtInKinds';
import { describeEvent, newestFirst } from '../kubernetes/describeEvent';
import { Event, groupKindOf, keyOf, keyOfRef, refTo } from './objects';

const MAX_OWNERS = 5;

export interface Lookup extends GroupKind {
  namespace?: string;
  labelSelector?: string;
  fieldSelector?: string;
  /** Made for any service, to find its other objects, and not to explain a fault. These have a limit of their own. */
  isRoutine?: boolean;
}

/** Answers from what has been read. Undefined if it has not been, or cannot be. */
export type LookUp = (lookup: Lookup) => KubernetesObject[] | undefined;

/** What the rules know during one check: the service's own objects, and whatever else they have asked for. */
export class ClusterFacts implements RuleContext {
  /** When the passing of time may next change a verdict. */
  recheckAt = Infinity;
  readonly #byKey = new Map<string, KubernetesObject>();
  readonly #byKind = new Map<string, KubernetesObject[]>();
  readonly #owners = new Map<string, KubernetesObject[]>();
  readonly #warnings = new Map<
    string | undefined,
    Map<string | undefined, Event[]>
  >();

  constructor(
    objects: KubernetesObject[],
    readonly lookUp: LookUp,
    readonly now: number,
  ) {
    objects.forEach(object => this.add(object));
  }

  /** Makes an object one of the service's own. False if it is already. */
  add(object: KubernetesObject): boolean {
    const key = keyOf(object);
    if (this.#byKey.has(key)) {
      return false;
    }
    this.#byKey.set(key, object);
    const kind = key.slice(0, key.indexOf('/', key.indexOf('/') + 1));
    if (!this.#byKind.get(kind)?.push(object)) {
      this.#byKind.set(kind, [object]);
    }
    return true;
  }

  get<T extends KubernetesObject>(
    kind: GroupKind,
    name: string,
    namespace?: string,
  ): T | null | undefined {
    const own = this.#byKey.get(keyOfRef(refTo(kind, name, namespace)));
    const fieldSelector = `metadata.name=${name.replace(/[\\,=]/g, '\\$&')}`;
    const found = own
      ? [own]
      : this.lookUp({
          apiGroup: kind.apiGroup,
          kind: kind.kind,
          namespace,
          fieldSelector,
        });
    return found && ((found[0] as T | undefined) ?? null);
  }

  list<T extends KubernetesObject>(
    { apiGroup, kind }: GroupKind,
    namespace?: string,
    labelSelector?: string,
  ): T[] | undefined {
    return this.lookUp({ apiGroup, kind, namespace, labelSelector }) as
      T[] | undefined;
  }

  own<T extends KubernetesObject>({ apiGroup, kind }: GroupKind): T[] {
    return (this.#byKind.get(`${apiGroup}/${kind}`) ?? []) as T[];
  }

  ownersOf(object: KubernetesObject, depth = 0): KubernetesObject[] {
    const { namespace, labels, ownerReferences } = object.metadata;
    const controller = ownerReferences?.find(owner => owner.controller);
    // A static pod's owner is its node, which is no workload.
    if (!controller || controller.kind === 'Node' || depth >= MAX_OWNERS) {
      return [];
    }
    const { apiVersion, kind, name } = controller;
    const key = `${apiVersion}/${kind}/${namespace}/${name}`;
    let owners = this.#owners.get(key);
    if (!owners) {
      // A Deployment's name is in its ReplicaSet's, which saves reading each ReplicaSet.
      const suffix = `-${labels?.['pod-template-hash']}`;
      const deployment =
        kind === 'ReplicaSet' && name.endsWith(suffix)
          ? {
              ...controller,
              kind: 'Deployment',
              name: name.slice(0, -suffix.length),
            }
          : undefined;
      const named =
        deployment && this.get(KINDS.Deployment, deployment.name, namespace);
      const ref = named === null || !deployment ? controller : deployment;
      const owner = named ??
        this.get(groupKindOf(ref), ref.name, namespace) ?? {
          apiVersion: ref.apiVersion,
          kind: ref.kind,
          metadata: { name: ref.name, namespace },
        };
      owners = [owner, ...this.ownersOf(owner, depth + 1)];
      this.#owners.set(key, owners);
    }
    return owners;
  }

  warningsOf(
    { metadata: { namespace, uid } }: KubernetesObject,
    container?: string,
  ): ObjectEvent[] {
    let byObject = this.#warnings.get(namespace);
    if (!byObject) {
      const { apiGroup, kind } = KINDS.Event;
      const events =
        this.lookUp({
          apiGroup,
          kind,
          namespace,
          fieldSelector: 'type=Warning',
        }) ?? [];
      byObject = Map.groupBy(
        events as Event[],
        event => event.involvedObject?.uid,
      );
      this.#warnings.set(namespace, byObject);
    }
    return newestFirst(
      ((uid && byObject.get(uid)) || [])
        .filter(
          ({ involvedObject }) =>
            !container || involvedObject.fieldPath?.endsWith(`{${container}}`),
        )
        .map(describeEvent),
    );
  }

  hasLasted(since: string | undefined, seconds: number): boolean {
    const dueAt = Date.parse(since ?? '') + seconds * 1000;
    if (dueAt > this.now) {
      this.recheckAt = Math.min(this.recheckAt, dueAt);
    }
    return dueAt <= this.now;
  }
}
