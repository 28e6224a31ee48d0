import { useApi } from '@backstage/frontend-plugin-api';
import { ClusterList } from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { periscopeApiRef } from '../../api/PeriscopeApi';
import { Polled, usePolling } from '../../api/usePolling';
import { useOnGrantChange } from '../elevation/useElevation';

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
