import { itemId, WorkloadItem } from '@periscope/plugin-periscope-common';

export const SORTS = {
  kind: 'Kind',
  name: 'Name',
  health: 'Health',
  age: 'Newest',
} as const;

export type Sort = keyof typeof SORTS;

export type ItemRow = WorkloadItem & { id: string; depth: number };

const KINDS =
  'Deployment StatefulSet DaemonSet CronJob Job Pod Service Ingress HorizontalPodAutoscaler PersistentVolumeClaim ConfigMap Secret'.split(
    ' ',
  );
const HEALTHS = ['failing', 'progressing', 'healthy', 'idle'];
const NAMES = new Intl.Collator('en', { numeric: true });

type Compare = (a: WorkloadItem, b: WorkloadItem) => number;

const kindRank = ({ kind }: WorkloadItem): number =>
  KINDS.indexOf(kind) + 1 || KINDS.length + 1;
export const byName: Compare = (a, b) =>
  NAMES.compare(a.name, b.name) || NAMES.compare(a.namespace, b.namespace);
const byHealth: Compare = (a, b) =>
  HEALTHS.indexOf(a.health) - HEALTHS.indexOf(b.health);

const COMPARES: Record<Sort, Compare> = {
  kind: (a, b) => kindRank(a) - kindRank(b),
  name: byName,
  health: byHealth,
  age: (a, b) =>
    Number(a.createdAt < b.createdAt) - Number(a.createdAt > b.createdAt),
};

const ids = new WeakMap<WorkloadItem, string>();

/** `itemId`, remembered: each change goes through every item. */
export function idOf(item: WorkloadItem): string {
  let id = ids.get(item);
  if (id === undefined) {
    id = itemId(item);
    ids.set(item, id);
  }
  return id;
}

/** The table builds a row again whenever it is another object. */
const rows = new WeakMap<WorkloadItem, ItemRow>();

function rowOf(item: WorkloadItem, depth: number): ItemRow {
  const known = rows.get(item);
  const row =
    known?.depth === depth ? known : { ...item, id: idOf(item), depth };
  if (row !== known) {
    rows.set(item, row);
  }
  return row;
}

/** Each object under its owner. A filter keeps what it matches, with the owners above and the children below. */
export function itemRows(
  items: WorkloadItem[],
  filter: string,
  sort: Sort,
): ItemRow[] {
  const keyOf = (
    namespace: string,
    { kind, name }: { kind: string; name: string },
  ): string => `${kind}/${namespace}/${name}`;
  const present = new Set(
    items
      .filter(({ kind }) => kind !== 'Pod')
      .map(item => keyOf(item.namespace, item)),
  );
  const byOwner = new Map<string, WorkloadItem[]>();
  for (const item of items) {
    // Only the kinds that controllers make, and only under a kind before their own, so there can be no cycle.
    const { owner, namespace, kind } = item;
    const isChild =
      owner &&
      (kind === 'Pod'
        ? owner.kind !== 'Pod'
        : kind === 'Job' && owner.kind === 'CronJob');
    const ownerKey = isChild ? keyOf(namespace, owner) : '';
    const key = present.has(ownerKey) ? ownerKey : '';
    if (!byOwner.get(key)?.push(item)) {
      byOwner.set(key, [item]);
    }
  }

  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = ({
    kind,
    namespace,
    name,
    status,
    columns,
  }: WorkloadItem): boolean => {
    const text = [kind, namespace, name, status, columns.Node, columns.Images]
      .join(' ')
      .toLowerCase();
    return words.every(word => text.includes(word));
  };
  const rowsUnder = (key: string, depth: number, isKept: boolean): ItemRow[] =>
    (byOwner.get(key) ?? [])
      // Among siblings, failing pods come first: there may be thousands.
      .sort(
        (a, b) =>
          COMPARES[sort](a, b) ||
          (depth > 0 ? byHealth(a, b) : 0) ||
          byName(a, b),
      )
      .flatMap(item => {
        const keep = isKept || matches(item);
        const below =
          item.kind === 'Pod'
            ? []
            : rowsUnder(keyOf(item.namespace, item), depth + 1, keep);
        return keep || below.length > 0 ? [rowOf(item, depth), ...below] : [];
      });
  return rowsUnder('', 0, words.length === 0);
}
