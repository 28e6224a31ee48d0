import { getCompoundEntityRef } from '@backstage/catalog-model';
import { useApi } from '@backstage/frontend-plugin-api';
import {
  MissingAnnotationEmptyState,
  useEntity,
} from '@backstage/plugin-catalog-react';
import {
  ANNOTATION_ID,
  isPeriscopeAvailable,
} from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { usePolling } from '../api/usePolling';
import { highestTierFirst } from '../components/highestTierFirst';
import { NoClusters } from '../components/NoClusters';
import { PolledScreen } from '../components/PolledScreen';
import { SharedModeNotice } from '../components/SharedModeNotice';
import { useFocus } from '../routes';
import { ClusterCard } from './ClusterCard';
import { FocusNote, narrowTo } from './FocusNote';

const POLL_INTERVAL_MS = 5000;

export function WorkloadsTab(): JSX.Element {
  const { entity } = useEntity();
  return isPeriscopeAvailable(entity) ? (
    <Workloads {...getCompoundEntityRef(entity)} />
  ) : (
    <MissingAnnotationEmptyState annotation={ANNOTATION_ID} />
  );
}

function Workloads(props: {
  kind: string;
  namespace: string;
  name: string;
}): JSX.Element {
  const { kind, namespace, name } = props;
  const api = useApi(periscopeApiRef);
  const load = useCallback(
    (signal: AbortSignal) => api.workloads({ kind, namespace, name }, signal),
    [api, kind, namespace, name],
  );
  const polled = usePolling(load, POLL_INTERVAL_MS);
  const focus = useFocus();

  return (
    <PolledScreen
      polled={polled}
      subject="workloads"
      loadingLabel="Asking the clusters for this service…"
    >
      {({ clusters, scope }) =>
        clusters.length === 0 ? (
          <NoClusters />
        ) : (
          <>
            <SharedModeNotice clusters={clusters} />
            {focus && <FocusNote focus={focus} />}
            {narrowTo(focus, clusters)
              .toSorted(highestTierFirst)
              .map(cluster => (
                <ClusterCard
                  key={cluster.name}
                  cluster={cluster}
                  scope={scope}
                  onChange={polled.refresh}
                />
              ))}
          </>
        )
      }
    </PolledScreen>
  );
}
