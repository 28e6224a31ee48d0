import { useApi } from '@backstage/frontend-plugin-api';
import { ClusterList } from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { useOnGrantChange } from './useOnGrantChange';
import { Polled, usePolling } from './usePolling';

const POLL_INTERVAL_MS = 30_000;

/** Every cluster, or only those of one entity. */
export function useClusters(entityRef?: string): Polled<ClusterList> {
  const api = useApi(periscopeApiRef);
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) => api.listClusters({ entityRef }, { signal }),
      [api, entityRef],
    ),
    POLL_INTERVAL_MS,
  );
  useOnGrantChange(polled.refresh);
  return polled;
}
