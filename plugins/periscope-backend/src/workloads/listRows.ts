import { ServiceScope } from '@periscope/plugin-periscope-common';
import { ApiCall, resourcePath, ServedResource } from '../gateway';
import { Columns, columnsOf } from '../lib/workloadKinds';

const PAGE_SIZE = 500;
const MAX_ROWS = 5000;

interface Table {
  metadata?: { continue?: string };
  columnDefinitions: Array<{ name: string }>;
  rows?: Array<{
    cells: unknown[];
    object: {
      metadata: { name: string; namespace: string; creationTimestamp: string };
    };
  }> | null;
}

export interface Row {
  namespace: string;
  name: string;
  createdAt: string;
  columns: Columns;
}

/** Lists a service's objects of one kind as the server's own Table, which is what kubectl prints. */
export async function listRows(
  get: (call: ApiCall) => Promise<Table>,
  resource: ServedResource,
  { labelSelector, namespace }: ServiceScope,
): Promise<{ rows: Row[]; truncated: boolean }> {
  const rows: Row[] = [];
  let next: string | undefined;
  // A page may be empty and still have a successor. The caller's deadline bounds the loop.
  do {
    const table = await get({
      method: 'GET',
      path: resourcePath({ ...resource, namespace }),
      query: new URLSearchParams({
        labelSelector,
        limit: String(PAGE_SIZE),
        ...(next && { continue: next }),
      }),
      accept: 'application/json;as=Table;g=meta.k8s.io;v=v1',
    });
    for (const { cells, object } of table.rows ?? []) {
      rows.push({
        namespace: object.metadata.namespace,
        name: object.metadata.name,
        createdAt: object.metadata.creationTimestamp,
        columns: columnsOf(table.columnDefinitions, cells),
      });
    }
    next = table.metadata?.continue;
  } while (next && rows.length < MAX_ROWS);
  return {
    rows: rows.slice(0, MAX_ROWS),
    truncated: Boolean(next) || rows.length > MAX_ROWS,
  };
}
