import { JsonMap } from '../manifests';
import { ServiceScope } from '../serviceScope';
import { ClusterState } from './access';
import { Health } from './workloads';

/** Where Helm keeps a release, as `HELM_DRIVER` names it. */
export const HELM_DRIVERS = ['secret', 'configmap'] as const;

export type HelmDriver = (typeof HELM_DRIVERS)[number];

/** One revision of a release. In a list, it is the latest. */
export interface HelmRelease {
  name: string;
  /** Where it is deployed. */
  namespace: string;
  /** Where its records are. Flux keeps them in a namespace of its own. */
  storageNamespace: string;
  driver: HelmDriver;
  revision: number;
  status: string;
  chart: string;
  chartVersion: string;
  appVersion: string;
  /** Null if the record has no valid time. */
  updated: string | null;
}

/** A stored revision that cannot be read. */
export interface HelmProblem {
  name: string;
  storageNamespace: string;
  driver: HelmDriver;
  revision: number;
  /** The Secret's or ConfigMap's own name. */
  record: string;
  message: string;
}

/** Storage that the user may not list. */
export interface HelmDenial {
  driver: HelmDriver;
  /** Absent for the whole cluster. */
  namespace?: string;
  message: string;
}

/** `GET clusters/:cluster/helm/releases` */
export interface HelmReleasePage {
  items: HelmRelease[];
  problems: HelmProblem[];
  denied: HelmDenial[];
  nextCursor?: string;
}

/** What a service's workloads say of a release whose record was not found. */
export interface LabelledRelease {
  name: string;
  namespace: string;
  chart?: string;
  chartVersion?: string;
  appVersion?: string;
  /** `denied`: the record may be where the user cannot look. `no-record`: Helm did not install it. */
  reason: 'denied' | 'no-record';
  message: string;
}

export interface ClusterReleases extends ClusterState {
  /** Those that own the service's workloads come first. */
  items: Array<HelmRelease & { ownsWorkloads: boolean }>;
  labelled: LabelledRelease[];
  problems: HelmProblem[];
  denied: HelmDenial[];
  /** The service's namespaces on this cluster. */
  namespaces: string[];
  /** Releases stored in other namespaces that there was no time to open. The next request goes on with them. */
  unchecked: number;
}

/** `GET entities/:kind/:namespace/:name/helm` */
export interface ServiceReleases {
  scope: ServiceScope;
  clusters: ClusterReleases[];
}

export interface HelmHook {
  name: string;
  kind: string;
  events: string[];
  weight: number;
  /** Of its last run; empty if it never ran. */
  phase: string;
  manifest: string;
}

/** `GET clusters/:cluster/helm/releases/:storageNamespace/:name` */
export interface HelmReleaseDetail extends HelmRelease {
  description: string;
  /** As supplied. */
  values: JsonMap;
  /** With the chart's defaults. */
  mergedValues: JsonMap;
  manifest: string;
  notes: string;
  hooks: HelmHook[];
  revealed: boolean;
}

export interface HelmRevision extends HelmRelease {
  description: string;
  rollbackCommand: string;
}

/** `GET …/history`, newest first */
export interface HelmHistory {
  items: HelmRevision[];
  problems: HelmProblem[];
  /** Every stored revision, not only this page's. */
  revisions: number[];
  nextCursor?: string;
}

export interface HelmObjectName {
  apiVersion: string;
  kind: string;
  /** Null for a cluster-scoped object, and in a diff where the manifest names none. */
  namespace: string | null;
  name: string;
}

export interface HelmObjectDiff extends HelmObjectName {
  isHook: boolean;
  change: 'added' | 'removed' | 'changed' | 'unchanged';
  diff?: string;
}

/** `GET …/diff`. Each diff is in the unified format, and absent where nothing differs. */
export interface HelmDiff {
  from: HelmRelease & { cluster: string };
  to: HelmRelease & { cluster: string };
  values?: string;
  mergedValues?: string;
  notes?: string;
  objects: HelmObjectDiff[];
  revealed: boolean;
}

/** A field that the manifest sets, and that the live object has otherwise. Values are YAML, and masked. */
export interface DriftedField {
  path: string;
  expected: string;
  /** Null if the live object lacks the field. */
  live: string | null;
  /** The field managers that own it now. */
  changedBy: string[];
}

export interface HelmObject extends HelmObjectName {
  state: 'in-sync' | 'drifted' | 'missing' | 'denied' | 'unknown';
  /** Why the state is `missing`, `denied` or `unknown`. */
  message?: string;
  /** As on the Workloads tab, for the kinds that it shows. */
  status?: string;
  health?: Health;
  labels?: Record<string, string>;
  drift: DriftedField[];
  /** Drifted fields beyond those listed. */
  moreDrift: number;
}

/** `GET …/objects` */
export interface HelmObjects extends HelmRelease {
  items: HelmObject[];
}
