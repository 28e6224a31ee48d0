import { stringifyEntityRef } from '@backstage/catalog-model';
import { useApi } from '@backstage/frontend-plugin-api';
import { useEntity } from '@backstage/plugin-catalog-react';
import { useCallback } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { highestTierFirst } from '../components/highestTierFirst';
import { NoClusters } from '../components/NoClusters';
import { PolledScreen } from '../components/PolledScreen';
import { SharedModeNotice } from '../components/SharedModeNotice';
import { ReleaseList } from '../features/helm/ReleaseList';
import { ReleasePage } from '../features/helm/ReleasePage';
import { useHelmLocation } from '../features/helm/useHelmLocation';
import { useOnGrantChange } from '../hooks/useOnGrantChange';
import { usePolling } from '../hooks/usePolling';
import { useWorkloadLink } from '../routes';

const POLL_INTERVAL_MS = 15_000;

export function HelmTab(): JSX.Element {
  const { entity } = useEntity();
  const entityRef = stringifyEntityRef(entity);
  const api = useApi(periscopeApiRef);
  const load = useCallback(
    (signal: AbortSignal) => api.getHelmReleases(entityRef, { signal }),
    [api, entityRef],
  );
  const polled = usePolling(load, POLL_INTERVAL_MS);
  useOnGrantChange(polled.refresh);
  const { release } = useHelmLocation();
  const linkTo = useWorkloadLink();

  if (release) {
    return (
      <ReleasePage
        // What was revealed of one release says nothing of the next.
        key={JSON.stringify(release)}
        release={release}
        entityRef={entityRef}
        service={polled.value}
        linkTo={linkTo}
      />
    );
  }
  return (
    <PolledScreen
      polled={polled}
      subject="Helm releases"
      loadingLabel="Asking the clusters for this service's releases…"
    >
      {({ clusters, scope }) =>
        clusters.length === 0 ? (
          <NoClusters />
        ) : (
          <>
            <SharedModeNotice clusters={clusters} />
            <ReleaseList
              namespace={scope.namespace}
              clusters={clusters.toSorted(highestTierFirst)}
              onRetry={polled.refresh}
            />
          </>
        )
      }
    </PolledScreen>
  );
}
