import { ResponseError } from '@backstage/errors';
import {
  discoveryApiRef,
  fetchApiRef,
  useApi,
} from '@backstage/frontend-plugin-api';
import {
  AccessMatrix,
  MyAccess,
  RbacReview,
  SubjectRoles,
  WhoCan,
} from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { Polled, usePolling } from '../api/usePolling';
import { useOnLoanChange } from '../borrow/useBorrowing';

export interface Answers {
  access: MyAccess;
  'access/matrix': AccessMatrix;
  'rbac/who-can': WhoCan;
  'rbac/roles': SubjectRoles;
  'rbac/review': RbacReview;
}

/** Asks one of a cluster's access routes, and again when the query changes. */
export function useAccessAnswer<Route extends keyof Answers>(
  cluster: string,
  route: Route,
  query: Record<string, string> = {},
): Polled<Answers[Route]> {
  const discoveryApi = useApi(discoveryApiRef);
  const fetchApi = useApi(fetchApiRef);
  const given = Object.entries(query).filter(([, value]) => value);
  const path = `clusters/${encodeURIComponent(cluster)}/${route}?${new URLSearchParams(given)}`;
  const polled: Polled<Answers[Route]> = usePolling(
    useCallback(
      async (signal: AbortSignal) => {
        const baseUrl = await discoveryApi.getBaseUrl('periscope');
        const response = await fetchApi.fetch(`${baseUrl}/${path}`, { signal });
        if (!response.ok) {
          throw await ResponseError.fromResponse(response);
        }
        return response.json();
      },
      [discoveryApi, fetchApi, path],
    ),
  );
  useOnLoanChange(polled.refresh);
  return polled;
}
