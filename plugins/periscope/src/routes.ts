import { createRouteRef, useRouteRef } from '@backstage/frontend-plugin-api';
import { useSearchParams } from 'react-router-dom';

export const workloadsRouteRef = createRouteRef();

/** One object on the Workloads tab, which a link from another tab points at. */
export interface Focus {
  cluster: string;
  kind: string;
  namespace: string;
  name: string;
}

/** Undefined if the portal has turned the Workloads tab off. */
export function useWorkloadLink(): ((focus: Focus) => string) | undefined {
  const path = useRouteRef(workloadsRouteRef)?.();
  return path
    ? ({ cluster, kind, namespace, name }) =>
        `${path}?${new URLSearchParams({ cluster, object: `${kind}/${namespace}/${name}` })}`
    : undefined;
}

export function useFocus(): Focus | undefined {
  const [query] = useSearchParams();
  const cluster = query.get('cluster');
  const [kind, namespace, name] = query.get('object')?.split('/') ?? [];
  return cluster && name ? { cluster, kind, namespace, name } : undefined;
}
