import {
  AuditRecord,
  ServiceScope,
  TimelineSource,
} from '@periscope/plugin-periscope-common';
import { AuditFilter } from '../../core/auditStore/search/AuditFilter';
import { RecordSearch } from '../../core/auditStore/search/RecordSearch';
import { Caller } from '../../core/identity/Callers';
import { timeOf } from './Draft';
import { ClusterHistory } from './sources/readCluster';

const MAX_RECORDS = 500;
const MAX_NAMES = 200;
/** A change can be made some time before the rollout or the event that shows it. */
const MARGIN_MS = 600_000;
const DAY_MS = 86_400_000;

/** The audit history, with its rule for who sees which records. */
export interface RecordSource {
  /** Throws 403 for a user who may read no records. */
  open(
    caller: Caller,
    filter: AuditFilter,
    namespaces?: string[],
  ): Promise<{ search: RecordSearch; warnings: string[] }>;
}

export interface ClusterRecords {
  /** Oldest first. */
  records: AuditRecord[];
  /** From when on no record in a namespace is hidden from the user or left out. Infinity if some may be. */
  completeSince(namespace: string | undefined): number;
  source: TimelineSource;
  warnings: string[];
}

/** The records of a service's changes on one cluster that the user may see. */
export async function readRecords(
  audit: { history: RecordSource; retentionDays: number | null },
  caller: Caller,
  subject: {
    cluster: string;
    scope: ServiceScope;
    entityRef?: string;
    from?: number;
    to?: number;
  },
  {
    drafts,
    workloads,
    configs,
  }: Pick<ClusterHistory, 'drafts' | 'workloads' | 'configs'>,
): Promise<ClusterRecords> {
  const { cluster, scope, entityRef = '' } = subject;
  const [from, to] = [
    subject.from && subject.from - MARGIN_MS,
    subject.to && subject.to + MARGIN_MS,
  ];
  const { search, warnings } = await audit.history.open(
    caller,
    {
      cluster,
      changesOnly: true,
      from,
      to,
    },
    scope.namespaces,
  );
  // A service's ConfigMaps and Helm's own Secrets need not have its labels.
  const named = [
    ...[...workloads, ...configs.map(({ ref }) => ref)].map(
      ({ kind, namespace, name }) => ({ kinds: [kind], namespace, name }),
    ),
    ...drafts
      .toReversed()
      .flatMap(({ storedAs: name, object: { namespace } }) =>
        name ? { kinds: ['Secret', 'ConfigMap'], namespace, name } : [],
      ),
  ];
  const names = [...new Set(named.map(({ name }) => name))];
  const isWhole = !scope.labelSelector && (scope.namespaces?.length ?? 0) <= 1;
  const ofService = await search
    .narrowed(
      isWhole
        ? { namespace: scope.namespaces?.[0] }
        : { service: { entityRef, scope } },
    )
    .records(MAX_RECORDS);
  const byName =
    names.length > 0
      ? await search
          .narrowed({ names: names.slice(0, MAX_NAMES) })
          .records(MAX_RECORDS)
      : [];

  const isNamed = ({ kind, namespace, name }: AuditRecord): boolean =>
    named.some(
      one =>
        one.name === name &&
        one.namespace === namespace &&
        one.kinds.includes(kind ?? ''),
    );
  const found = new Map(
    [...ofService, ...byName.filter(({ record }) => isNamed(record))].map(
      ({ seq, record }) => [seq, record],
    ),
  );
  const cutAt = Math.max(
    ...[ofService, byName].map(
      some => timeOf(some[MAX_RECORDS - 1]?.record.time) || -Infinity,
    ),
  );
  const keptSince =
    audit.retentionDays === null
      ? -Infinity
      : Date.now() - audit.retentionDays * DAY_MS;
  const reach = Math.max(cutAt, keptSince);
  const records = [...found]
    .sort(([a], [b]) => a - b)
    .map(([, record]) => record);
  const seesAll = (scope.namespaces ?? [undefined]).every(namespace =>
    search.showsAll(cluster, namespace),
  );
  return {
    records,
    completeSince: namespace =>
      search.showsAll(cluster, namespace) && names.length <= MAX_NAMES
        ? Math.max(reach, from ?? reach)
        : Infinity,
    source: {
      cluster,
      source: 'records',
      since:
        reach > -Infinity ? new Date(reach).toISOString() : records[0]?.time,
      limit: `${seesAll ? "Every user's actions" : 'The actions that you may see'} through Periscope, ${
        audit.retentionDays === null
          ? 'with no time limit'
          : `for ${audit.retentionDays} days`
      }.`,
    },
    warnings: [
      ...warnings,
      ...(cutAt > -Infinity
        ? [
            `Only the newest ${MAX_RECORDS} records on ${cluster} were read. Choose an earlier end to see older ones.`,
          ]
        : []),
    ],
  };
}
