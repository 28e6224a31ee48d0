import { useApi } from '@backstage/frontend-plugin-api';
import { useCallback } from 'react';
import { AccessAnswers } from '../api/clients/AccessClient';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { Polled, usePolling } from '../api/usePolling';
import { useOnLoanChange } from '../borrow/useBorrowing';

/** Asks one of a cluster's access routes, and again when the query changes. */
export function useAccessAnswer<Route extends keyof AccessAnswers>(
  cluster: string,
  route: Route,
  query: Record<string, string> = {},
): Polled<AccessAnswers[Route]> {
  const api = useApi(periscopeApiRef);
  // As text, since callers make a new object each time that they render.
  const key = JSON.stringify({ ...query, cluster });
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) => api.access.ask(route, JSON.parse(key), signal),
      [api, route, key],
    ),
  );
  useOnLoanChange(polled.refresh);
  return polled;
}
