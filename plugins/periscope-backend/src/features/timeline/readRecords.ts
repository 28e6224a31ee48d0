import {
  AuditRecord,
  ServiceScope,
  TimelineSource,
} from '@periscope/plugin-periscope-common';
import { AuditFilter } from '../../core/auditStore/search/AuditFilter';
import {
  Found,
  inBatches,
  RecordSearch,
} from '../../core/auditStore/search/RecordSearch';
import { Caller } from '../../core/identity/Callers';
import { KINDS } from '../../core/kubernetes/builtInKinds';
import { timeOf } from './Draft';
import { ClusterHistory } from './sources/readCluster';

const MAX_RECORDS = 500;
const BATCH_SIZE = 100;
const MAX_NAMES = 200;
/** The clocks differ, and a rollback's time may be a guess. */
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
    only?: unknown;
  },
  {
    drafts,
    workloads,
    configs,
  }: Pick<ClusterHistory, 'drafts' | 'workloads' | 'configs'>,
): Promise<ClusterRecords> {
  const { cluster, scope, entityRef = '' } = subject;
  const { search, warnings } = await audit.history.open(
    caller,
    { cluster, changesOnly: true, to: subject.to && subject.to + MARGIN_MS },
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
  const serviceFilter = isWhole
    ? { namespace: scope.namespaces?.[0] }
    : { service: { entityRef, scope } };
  const ofService = subject.only
    ? []
    : await newest(search.narrowed({ ...serviceFilter, from: subject.from }));
  // These have no start, since the write behind a rollout can be long before it.
  const byName =
    names.length > 0
      ? await newest(search.narrowed({ names: names.slice(0, MAX_NAMES) }))
      : [];

  const isNamed = ({ kind, namespace, name }: AuditRecord): boolean =>
    named.some(
      one =>
        one.name === name &&
        one.namespace === namespace &&
        one.kinds.includes(kind ?? ''),
    );
  const found = new Map(
    [
      ...ofService,
      ...byName.filter(({ record }) => isNamed(withKind(record))),
    ].map(({ seq, record }) => [seq, record]),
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
    .map(([, record]) => withKind(record));
  const seesAll = (scope.namespaces ?? [undefined]).every(namespace =>
    search.showsAll(cluster, namespace),
  );
  return {
    records,
    completeSince: namespace =>
      search.showsAll(cluster, namespace) && names.length <= MAX_NAMES
        ? reach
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

async function newest(search: RecordSearch): Promise<Found[]> {
  const found: Found[] = [];
  for await (const batch of inBatches(BATCH_SIZE, (...range) =>
    search.records(...range),
  )) {
    if (found.push(...batch) >= MAX_RECORDS) {
      break;
    }
  }
  return found;
}

/** A record has no kind if discovery failed at the time. */
function withKind(record: AuditRecord): AuditRecord {
  const known = Object.values(KINDS).find(
    ({ apiGroup, resource }) =>
      apiGroup === record.apiGroup && resource === record.resource,
  );
  return { ...record, kind: record.kind ?? known?.kind ?? null };
}
