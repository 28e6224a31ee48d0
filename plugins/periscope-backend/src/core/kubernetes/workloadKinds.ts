import { Health } from '@periscope/plugin-periscope-common';

/** A row of `kubectl get -o wide`, by column name. */
export type Columns = Record<string, string>;

export interface WorkloadKind {
  apiGroup: string;
  kind: string;
  /** The kind that it makes from a template. */
  children?: 'Pod' | 'Job';
  /** The kind's health is always `idle`. */
  hasNoHealth?: boolean;
  /** From app-config. */
  isCustom?: boolean;
  summarize(columns: Columns): { status: string; health: Health };
}

const POD_ON_ITS_WAY =
  /^(Running|Pending|ContainerCreating|PodInitializing|Terminating|SchedulingGated|Init:\d+\/\d+)$/;

const JOB_HEALTH: Record<string, Health> = {
  Complete: 'idle',
  Suspended: 'idle',
  Failed: 'failing',
  FailureTarget: 'failing',
};

/** The kinds that run containers, in their order. Plurals and versions come from each cluster's discovery. */
export const WORKLOAD_KINDS: WorkloadKind[] = [
  {
    apiGroup: 'apps',
    kind: 'Deployment',
    children: 'Pod',
    summarize: c => replicas(c.Ready, c['Up-to-date']),
  },
  {
    apiGroup: 'apps',
    kind: 'StatefulSet',
    children: 'Pod',
    summarize: c => replicas(c.Ready),
  },
  {
    apiGroup: 'apps',
    kind: 'DaemonSet',
    children: 'Pod',
    summarize: c => replicas(`${c.Ready}/${c.Desired}`, c['Up-to-date']),
  },
  {
    apiGroup: 'batch',
    kind: 'CronJob',
    children: 'Job',
    summarize: c =>
      c.Suspend === 'True'
        ? { status: 'Suspended', health: 'idle' }
        : { status: 'Scheduled', health: 'healthy' },
  },
  {
    apiGroup: 'batch',
    kind: 'Job',
    children: 'Pod',
    summarize: c => ({
      // Kubernetes before 1.30 prints no STATUS for Jobs.
      status: c.Status ?? c.Completions,
      health: JOB_HEALTH[c.Status] ?? (c.Status ? 'progressing' : 'idle'),
    }),
  },
  {
    apiGroup: '',
    kind: 'Pod',
    summarize: c => ({ status: c.Status, health: podHealth(c) }),
  },
];

const idle = (status: string): ReturnType<WorkloadKind['summarize']> => ({
  status,
  health: 'idle',
});
const keysOf = (c: Columns): ReturnType<WorkloadKind['summarize']> =>
  idle(`${c.Data} ${c.Data === '1' ? 'key' : 'keys'}`);

/** Every kind that a service shows, besides the custom ones in app-config. */
export const SERVICE_KINDS: WorkloadKind[] = [
  ...WORKLOAD_KINDS,
  {
    apiGroup: '',
    kind: 'Service',
    summarize: c => ({
      status: c.Type,
      health: c['External-IP'] === '<pending>' ? 'progressing' : 'idle',
    }),
  },
  {
    apiGroup: 'networking.k8s.io',
    kind: 'Ingress',
    hasNoHealth: true,
    summarize: c => idle(c.Address || 'No address'),
  },
  {
    apiGroup: 'autoscaling',
    kind: 'HorizontalPodAutoscaler',
    hasNoHealth: true,
    summarize: c => idle(`${c.Replicas} of ${c.MinPods} to ${c.MaxPods}`),
  },
  {
    apiGroup: '',
    kind: 'PersistentVolumeClaim',
    summarize: c => ({
      status: c.Status,
      health:
        ({ Bound: 'healthy', Lost: 'failing' } as const)[c.Status] ??
        'progressing',
    }),
  },
  { apiGroup: '', kind: 'ConfigMap', hasNoHealth: true, summarize: keysOf },
  { apiGroup: '', kind: 'Secret', hasNoHealth: true, summarize: keysOf },
];

/** Its status is the printer column that custom resources most often have for one. */
export function customKind({
  apiGroup,
  kind,
}: {
  apiGroup: string;
  kind: string;
}): WorkloadKind {
  const summarize: WorkloadKind['summarize'] = c =>
    c.Ready === 'True' || c.Ready === 'False'
      ? {
          status: c.Ready === 'True' ? 'Ready' : 'Not ready',
          health: c.Ready === 'True' ? 'healthy' : 'failing',
        }
      : idle(c.Status || c.Phase || 'Present');
  return { apiGroup, kind, isCustom: true, summarize };
}

function replicas(
  readyOfWanted: string,
  upToDate?: string,
): { status: string; health: Health } {
  const [ready, wanted] = readyOfWanted.split('/').map(Number);
  let health: Health = 'progressing';
  if (wanted === 0) {
    health = 'idle';
  } else if (ready === 0) {
    health = 'failing';
  } else if (ready === wanted && Number(upToDate ?? wanted) === wanted) {
    health = 'healthy';
  }
  return { status: readyOfWanted, health };
}

function podHealth({ Status: status, Ready: readyOfAll }: Columns): Health {
  const [ready, all] = readyOfAll.split('/');
  if (status === 'Running' && ready === all) {
    return 'healthy';
  }
  if (status === 'Completed' || status === 'Succeeded') {
    return 'idle';
  }
  return POD_ON_ITS_WAY.test(status) ? 'progressing' : 'failing';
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
