import { useApi } from '@backstage/frontend-plugin-api';
import { ClusterList } from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { Polled, usePolling } from '../api/usePolling';
import { useOnLoanChange } from '../borrow/useBorrowing';

const POLL_INTERVAL_MS = 30_000;

export function useClusters(): Polled<ClusterList> {
  const api = useApi(periscopeApiRef);
  const polled = usePolling(
    useCallback((signal: AbortSignal) => api.clusters.list(signal), [api]),
    POLL_INTERVAL_MS,
  );
  useOnLoanChange(polled.refresh);
  return polled;
}
