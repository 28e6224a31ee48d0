import { JsonMap } from '../manifests';
import { ServiceScope } from '../serviceScope';
import { ClusterState } from './access';
import { Health } from './objects';

/** The Helm storage drivers that Periscope can read. */
export const HELM_DRIVERS = ['secret', 'configmap'] as const;

/** The kind of object in which Helm stores a release, as `HELM_DRIVER` names it. */
export type HelmDriver = (typeof HELM_DRIVERS)[number];

/** One revision of a Helm release. In `GET clusters/:cluster/helm/releases`, it is the latest revision. */
export interface HelmRelease {
  name: string;
  /** The namespace that the release is deployed to. */
  namespace: string;
  /** The namespace of the release's records. It can differ from `namespace`, as with Flux. */
  storageNamespace: string;
  driver: HelmDriver;
  revision: number;
  /** Helm's status for the revision, such as `deployed` or `failed`. */
  status: string;
  /** The chart's name. */
  chart: string;
  chartVersion: string;
  appVersion: string;
  /** When the revision was deployed. Null if its record has no valid time. */
  updated: string | null;
}

/**
 * A stored revision of a Helm release that cannot be read, as reported by the routes that list releases or revisions.
 */
export interface HelmProblem {
  name: string;
  storageNamespace: string;
  driver: HelmDriver;
  revision: number;
  /** The name of the Secret or ConfigMap that stores the revision. */
  record: string;
  /** Why the revision cannot be read. */
  message: string;
}

/** Helm storage that the user may not list, as reported by the routes that list releases. */
export interface HelmDenial {
  driver: HelmDriver;
  /** The namespace in which the list was denied. Absent if it was denied across the cluster. */
  namespace?: string;
  message: string;
}

/** The response of `GET clusters/:cluster/helm/releases`: one page of a cluster's Helm releases. */
export interface HelmReleasePage {
  items: HelmRelease[];
  /** The stored revisions that could not be read. */
  problems: HelmProblem[];
  /** The storage that the user may not list. */
  denied: HelmDenial[];
  /** The `cursor` that requests the next page. Absent on the last page. */
  nextCursor?: string;
}

/** A Helm release that is known only from the metadata of a service's workloads, because its record was not found. */
export interface LabelledRelease {
  name: string;
  namespace: string;
  chart?: string;
  chartVersion?: string;
  appVersion?: string;
  /**
   * Why there is no record. With `denied`, it may be in storage that the user may not list. With `no-record`, Helm did
   * not install the release.
   */
  reason: 'denied' | 'no-record';
  message: string;
}

/** A service's Helm releases on one cluster, in the response of `GET entities/:kind/:namespace/:name/helm`. */
export interface ClusterReleases extends ClusterState {
  /** The releases. Those that own the service's workloads come first. */
  items: Array<HelmRelease & { ownsWorkloads: boolean }>;
  /** The releases that the service's workloads name, but whose records were not found. */
  labelled: LabelledRelease[];
  /** The stored revisions that could not be read. */
  problems: HelmProblem[];
  /** The storage that the user may not list. */
  denied: HelmDenial[];
  /** The service's namespaces on this cluster. */
  namespaces: string[];
  /** How many releases stored in other namespaces were not examined in time. The next request continues with them. */
  unchecked: number;
}

/** The response of `GET entities/:kind/:namespace/:name/helm`: a service's Helm releases on each cluster. */
export interface ServiceReleases {
  scope: ServiceScope;
  clusters: ClusterReleases[];
}

/** One hook in a Helm release's details. */
export interface HelmHook {
  name: string;
  kind: string;
  /** The events that run the hook, such as `pre-install`. */
  events: string[];
  /** The hook's weight. Helm runs lower weights first. */
  weight: number;
  /** The phase of the hook's last run. Empty if it never ran. */
  phase: string;
  /** The hook's rendered YAML. */
  manifest: string;
}

/** The response of `GET clusters/:cluster/helm/releases/:storageNamespace/:name`: the contents of one revision. */
export interface HelmReleaseDetail extends HelmRelease {
  /** Helm's description of the revision, such as "Upgrade complete". */
  description: string;
  /** The values that were supplied to Helm. */
  values: JsonMap;
  /** The supplied values, merged with the chart's defaults. */
  mergedValues: JsonMap;
  /** The rendered YAML of the release's objects. */
  manifest: string;
  /** The chart's rendered notes. */
  notes: string;
  hooks: HelmHook[];
  /** Whether secret values are shown. If false, they are masked. */
  revealed: boolean;
}

/** One revision in a Helm release's history. */
export interface HelmRevision extends HelmRelease {
  /** Helm's description of the revision, such as "Upgrade complete". */
  description: string;
  /** A shell command that rolls the release back to this revision. */
  rollbackCommand: string;
}

/**
 * The response of `GET clusters/:cluster/helm/releases/:storageNamespace/:name/history`: one page of a release's
 * revisions, newest first.
 */
export interface HelmHistory {
  items: HelmRevision[];
  /** The stored revisions that could not be read. */
  problems: HelmProblem[];
  /** The numbers of all stored revisions, including those on other pages. */
  revisions: number[];
  /** The `cursor` that requests the next page. Absent on the last page. */
  nextCursor?: string;
}

/** Identifies one object of a Helm release. */
export interface HelmObjectName {
  apiVersion: string;
  kind: string;
  /** The object's namespace. Null for a cluster-scoped object, and in a diff if the manifest names none. */
  namespace: string | null;
  name: string;
}

/** How one object differs between two revisions of a Helm release. */
export interface HelmObjectDiff extends HelmObjectName {
  isHook: boolean;
  change: 'added' | 'removed' | 'changed' | 'unchanged';
  /** A unified diff of the object's YAML. Absent if nothing differs. */
  diff?: string;
}

/**
 * The response of `GET clusters/:cluster/helm/releases/:storageNamespace/:name/diff`: the differences between two
 * revisions. Each diff is in the unified format, and is absent if nothing differs.
 */
export interface HelmDiff {
  /** The revision on the old side of the diff. */
  from: HelmRelease & { cluster: string };
  /** The revision on the new side of the diff. */
  to: HelmRelease & { cluster: string };
  /** The diff of the supplied values. */
  values?: string;
  /** The diff of the values merged with the chart's defaults. */
  mergedValues?: string;
  /** The diff of the chart's rendered notes. */
  notes?: string;
  objects: HelmObjectDiff[];
  /** Whether secret values are shown. If false, they are masked. */
  revealed: boolean;
}

/** A field whose live value differs from the value in a Helm release's manifest. Values are masked YAML. */
export interface DriftedField {
  path: string;
  /** The value in the manifest. */
  expected: string;
  /** The value in the cluster. Null if the live object lacks the field. */
  live: string | null;
  /** The field managers that currently own the field. */
  changedBy: string[];
}

/** One object of a Helm release, compared with its live state. */
export interface HelmObject extends HelmObjectName {
  /** The result of comparing the live object with the manifest. */
  state: 'in-sync' | 'drifted' | 'missing' | 'denied' | 'unknown';
  /** Why the state is `missing`, `denied` or `unknown`. */
  message?: string;
  /** The object's status, if the Workloads tab shows its kind. */
  status?: string;
  health?: Health;
  labels?: Record<string, string>;
  /** The fields that differ from the manifest. */
  drift: DriftedField[];
  /** The number of drifted fields that are not listed in `drift`. */
  moreDrift: number;
}

/**
 * The response of `GET clusters/:cluster/helm/releases/:storageNamespace/:name/objects`: a release's objects and their
 * drift.
 */
export interface HelmObjects extends HelmRelease {
  items: HelmObject[];
}
