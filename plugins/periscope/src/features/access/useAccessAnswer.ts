import { useCallback } from 'react';
import { AccessAnswers } from '../../api/clients/AccessClient';
import { useClients } from '../../hooks/useClients';
import { useOnGrantChange } from '../../hooks/useOnGrantChange';
import { Polled, usePolling } from '../../hooks/usePolling';

/** Asks one of a cluster's access routes, and again when the query changes. */
export function useAccessAnswer<Route extends keyof AccessAnswers>(
  cluster: string,
  route: Route,
  query: Record<string, string> = {},
): Polled<AccessAnswers[Route]> {
  const clients = useClients();
  // As text, since callers make a new object each time that they render.
  const key = JSON.stringify({ ...query, cluster });
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) =>
        clients.access.get(route, JSON.parse(key), signal),
      [clients, route, key],
    ),
  );
  useOnGrantChange(polled.refresh);
  return polled;
}
