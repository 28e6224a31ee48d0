import { useApi } from '@backstage/frontend-plugin-api';
import { GRANT_READ_INTERVAL_MS } from '@periscope/plugin-periscope-common';
import { useEffect, useRef, useSyncExternalStore } from 'react';
import { elevationApiRef } from '../api/ElevationApi';

/** Calls `reload` when one of the user's grants begins or ends. */
export function useOnGrantChange(reload: () => void): void {
  const api = useApi(elevationApiRef);
  const grants = useSyncExternalStore(api.subscribe, () =>
    api
      .current()
      .status?.own.filter(({ state }) => state === 'active')
      .map(({ id }) => id)
      .join(),
  );
  const known = useRef(grants);
  const latest = useRef(reload);
  useEffect(() => {
    latest.current = reload;
  });
  useEffect(() => {
    const before = known.current;
    known.current = grants;
    if (before === undefined || before === grants) {
      return undefined;
    }
    latest.current();
    // The replica that answered may not have known yet.
    const again = window.setTimeout(
      () => latest.current(),
      GRANT_READ_INTERVAL_MS * 1.5,
    );
    return () => window.clearTimeout(again);
  }, [grants]);
}
