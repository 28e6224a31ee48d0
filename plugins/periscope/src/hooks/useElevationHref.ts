import { useRouteRef } from '@backstage/frontend-plugin-api';
import { pageRouteRef } from '../routes';

/** Undefined if the portal has turned Periscope's page off. */
export function useElevationHref(): string | undefined {
  const page = useRouteRef(pageRouteRef)?.();
  return page && `${page.replace(/\/$/, '')}/borrow`;
}
