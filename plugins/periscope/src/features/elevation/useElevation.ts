import { useApi } from '@backstage/frontend-plugin-api';
import { GRANT_READ_INTERVAL_MS } from '@periscope/plugin-periscope-common';
import { useEffect, useRef, useSyncExternalStore } from 'react';
import { elevationApiRef, ElevationState } from './ElevationApi';

export function useElevation(): ElevationState {
  const api = useApi(elevationApiRef);
  return useSyncExternalStore(api.subscribe, api.current);
}

/** Calls `reload` when one of the user's loans begins or ends. */
export function useOnGrantChange(reload: () => void): void {
  const api = useApi(elevationApiRef);
  const loans = useSyncExternalStore(api.subscribe, () =>
    api
      .current()
      .status?.own.filter(({ state }) => state === 'active')
      .map(({ id }) => id)
      .join(),
  );
  const known = useRef(loans);
  const latest = useRef(reload);
  useEffect(() => {
    latest.current = reload;
  });
  useEffect(() => {
    const before = known.current;
    known.current = loans;
    if (before === undefined || before === loans) {
      return undefined;
    }
    latest.current();
    // The replica that answered may not have known yet.
    const again = window.setTimeout(
      () => latest.current(),
      GRANT_READ_INTERVAL_MS * 1.5,
    );
    return () => window.clearTimeout(again);
  }, [loans]);
}
