import { useApi } from '@backstage/frontend-plugin-api';
import { useSyncExternalStore } from 'react';
import { elevationApiRef, ElevationState } from '../api/ElevationApi';

export function useElevation(): ElevationState {
  const api = useApi(elevationApiRef);
  return useSyncExternalStore(api.subscribe, api.current);
}
