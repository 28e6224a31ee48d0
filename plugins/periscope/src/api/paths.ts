import { CompoundEntityRef } from '@backstage/catalog-model';

export function entityPath(
  { kind, namespace, name }: CompoundEntityRef,
  route: string,
): string {
  return `entities/${[kind, namespace, name].map(encodeURIComponent).join('/')}/${route}`;
}

/** Every field but `cluster` goes in the query. */
export function clusterPath<Query extends { cluster: string }>(
  route: string,
  { cluster, ...query }: Query,
): string {
  return withQuery(`clusters/${encodeURIComponent(cluster)}/${route}`, query);
}

/** Leaves out what is empty. */
export function withQuery(path: string, parameters: object): string {
  const query = new URLSearchParams(
    Object.entries(parameters)
      .map(([key, value]) => [key, String(value ?? '')])
      .filter(([, value]) => value),
  ).toString();
  return query ? `${path}?${query}` : path;
}
