import { KINDS } from './builtInKinds';

/** A row of `kubectl get -o wide`, by column name. */
export type Columns = Record<string, string>;

export interface WorkloadKind {
  apiGroup: string;
  kind: string;
  /** The kind that it makes from a template. */
  children?: 'Pod' | 'Job';
  /** No rule reads more of it than its metadata, and the health card leaves it out. */
  hasNoHealth?: boolean;
  /** From app-config. */
  isCustom?: boolean;
  /** A row's short status. Its health comes from the rules, and never from what is printed. */
  statusOf(columns: Columns): string;
}

/** The kinds that run containers, in their order. */
export const WORKLOAD_KINDS: WorkloadKind[] = [
  { ...KINDS.Deployment, children: 'Pod', statusOf: c => c.Ready },
  { ...KINDS.StatefulSet, children: 'Pod', statusOf: c => c.Ready },
  {
    ...KINDS.DaemonSet,
    children: 'Pod',
    statusOf: c => `${c.Ready}/${c.Desired}`,
  },
  {
    ...KINDS.CronJob,
    children: 'Job',
    statusOf: c => (c.Suspend === 'True' ? 'Suspended' : 'Scheduled'),
  },
  // Kubernetes before 1.30 prints no STATUS for Jobs.
  { ...KINDS.Job, children: 'Pod', statusOf: c => c.Status ?? c.Completions },
  { ...KINDS.Pod, statusOf: c => c.Status },
];

const keysOf = (c: Columns): string =>
  `${c.Data} ${c.Data === '1' ? 'key' : 'keys'}`;

/** Every kind that a service shows, besides the custom ones in app-config. */
export const SERVICE_KINDS: WorkloadKind[] = [
  ...WORKLOAD_KINDS,
  { ...KINDS.Service, statusOf: c => c.Type },
  { ...KINDS.Ingress, statusOf: c => c.Address || 'No address' },
  {
    ...KINDS.HorizontalPodAutoscaler,
    statusOf: c => `${c.Replicas} of ${c.MinPods} to ${c.MaxPods}`,
  },
  { ...KINDS.PersistentVolumeClaim, statusOf: c => c.Status },
  { ...KINDS.ConfigMap, hasNoHealth: true, statusOf: keysOf },
  { ...KINDS.Secret, hasNoHealth: true, statusOf: keysOf },
];

/** Its status is the printer column that custom resources most often have for one. */
export function customKind({
  apiGroup,
  kind,
}: {
  apiGroup: string;
  kind: string;
}): WorkloadKind {
  const statusOf = (c: Columns): string =>
    ({ True: 'Ready', False: 'Not ready' })[c.Ready as 'True'] ??
    (c.Status || c.Phase || 'Present');
  return { apiGroup, kind, isCustom: true, statusOf };
}

/** The cells of a row of the server's Table, by column name. */
export function columnsOf(
  definitions: Array<{ name: string }>,
  cells: unknown[],
): Columns {
  return Object.fromEntries(
    definitions.map(({ name }, i) => [name, String(cells[i] ?? '')]),
  );
}
