import { getCompoundEntityRef } from '@backstage/catalog-model';
import { useApi } from '@backstage/frontend-plugin-api';
import {
  MissingAnnotationEmptyState,
  useEntity,
} from '@backstage/plugin-catalog-react';
import { Card, CardBody } from '@backstage/ui';
import {
  ANNOTATION_ID,
  ClusterState,
  isPeriscopeAvailable,
  TIERS,
} from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { usePolling } from '../api/usePolling';
import { EmptyNote } from '../components/EmptyNote';
import { PolledScreen } from '../components/PolledScreen';
import { ClusterCard } from './ClusterCard';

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
          clusters
            .toSorted(highestTierFirst)
            .map(cluster => (
              <ClusterCard
                key={cluster.name}
                cluster={cluster}
                scope={scope}
                onChange={polled.refresh}
              />
            ))
        )
      }
    </PolledScreen>
  );
}

function NoClusters(): JSX.Element {
  return (
    <Card>
      <CardBody>
        <EmptyNote title="No clusters are registered">
          Ask your platform team to add one to the catalog, as a Resource of
          type kubernetes-cluster.
        </EmptyNote>
      </CardBody>
    </Card>
  );
}

/** The clusters where the person can do most come first. */
function highestTierFirst(a: ClusterState, b: ClusterState): number {
  const rank = ({ tier }: ClusterState): number =>
    tier ? TIERS.indexOf(tier) : -1;
  return rank(b) - rank(a);
}
