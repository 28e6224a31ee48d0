import { createExtensionPoint } from '@backstage/backend-plugin-api';
import type {
  ObjectEvent,
  ObjectRef,
  ProblemActionName,
  ProblemSeverity,
} from '@periscope/plugin-periscope-common';

/**
 * A Kubernetes object, as the API server's JSON has it, without `managedFields`. Extend it with the `spec` and `status`
 * that a rule reads. A Secret or a ConfigMap has only its metadata, without annotations.
 *
 * @public
 */
export interface KubernetesObject {
  apiVersion: string;
  kind: string;
  metadata: {
    name: string;
    namespace?: string;
    uid?: string;
    generation?: number;
    creationTimestamp?: string;
    deletionTimestamp?: string;
    finalizers?: string[];
    labels?: Record<string, string>;
    annotations?: Record<string, string>;
    ownerReferences?: Array<{
      apiVersion: string;
      kind: string;
      name: string;
      controller?: boolean;
    }>;
  };
}

/**
 * A kind of object. The core group is the empty string.
 *
 * @public
 */
export interface GroupKind {
  apiGroup: string;
  kind: string;
}

/**
 * What a rule may know of a cluster. Everything is read as the user who is asking.
 *
 * The methods answer at once. What has not been read yet is `undefined`: Periscope then reads it, and runs the rule
 * again. It stays `undefined` if the user may not read it, and its kind is then reported as unchecked.
 *
 * @public
 */
export interface RuleContext {
  /** The time of this check, in milliseconds. */
  readonly now: number;
  /** Null only if the cluster has said that there is no such object. */
  get<T extends KubernetesObject>(
    kind: GroupKind,
    name: string,
    namespace?: string,
  ): T | null | undefined;
  /** The objects of a kind in a namespace, or in all, that have these labels. */
  list<T extends KubernetesObject>(
    kind: GroupKind,
    namespace?: string,
    labelSelector?: string,
  ): T[] | undefined;
  /** The service's own objects of a kind. This reads nothing more. */
  own<T extends KubernetesObject>(kind: GroupKind): T[];
  /** The object's controller, that one's controller, and so on. One that cannot be read has only its kind and name. */
  ownersOf(object: KubernetesObject): KubernetesObject[];
  /** The object's Warning events, newest first. With a container, only those about that container. */
  warningsOf(object: KubernetesObject, container?: string): ObjectEvent[];
  /** Whether this many seconds have passed since a time. If not, a live view checks again when they have. */
  hasLasted(since: string | undefined, seconds: number): boolean;
}

/**
 * What a rule has found wrong with an object. Findings with the same `code`, `object` and `detail` are one problem.
 *
 * @public
 */
export interface ProblemFinding {
  /** A stable name in upper camel case, such as `QueueBacklog`. */
  code: string;
  /** The default is `error`. */
  severity?: ProblemSeverity;
  /** What is wrong, in one sentence. */
  summary: string;
  /** Entries that are undefined or empty are left out. */
  evidence?: Array<string | undefined>;
  /** The event that shows it. It is added to the evidence. */
  event?: ObjectEvent;
  /** What to do. */
  fix?: string;
  /** The action that does it, on the checked object or, for a pod, on its workload. `delete` is for the object itself. */
  action?: ProblemActionName;
  since?: string;
  /** Where the cause is. The default is the checked object or, for a pod, its workload. */
  object?: ObjectRef;
  /** Set if `object` is not on the cluster. */
  isVirtual?: boolean;
  /** Tells apart two problems of one code and object, such as those of two containers. */
  detail?: string;
  /** For a pod: the container whose last lines explain it, and which run. */
  log?: { container: string; previous: boolean; run: string };
  /**
   * Objects whose own problems would explain this one. They are checked too. If one has an error, this finding becomes
   * a part of that problem. An object's problems include those of the objects that it controls.
   */
  dependsOn?: KubernetesObject[];
  /** Drops the finding if `dependsOn` does not explain it. */
  isSymptom?: boolean;
}

/**
 * A pure function from an object to its problems. It runs on the portal's event loop at each change of a live view, so
 * it must be quick, and must not change what it is given.
 *
 * @public
 */
export interface ProblemRule<T extends KubernetesObject = KubernetesObject> {
  /** Up to 63 lower-case letters, digits and hyphens. A rule that throws is reported as unchecked under this name. */
  readonly id: string;
  /** The kinds to check. Periscope lists a custom one by the service's label selector. */
  readonly kinds: readonly GroupKind[];
  check(object: T, cluster: RuleContext): ProblemFinding[];
}

/**
 * Lets a backend module add rules that find problems.
 *
 * @public
 */
export interface PeriscopeProblemsExtensionPoint {
  /** Registers a rule. Throws if the rule's ID is invalid or already in use. */
  addProblemRule<T extends KubernetesObject>(rule: ProblemRule<T>): void;
}

/**
 * The extension point for {@link ProblemRule | problem rules}.
 *
 * @public
 */
export const periscopeProblemsExtensionPoint =
  createExtensionPoint<PeriscopeProblemsExtensionPoint>({
    id: 'periscope.problems',
  });
