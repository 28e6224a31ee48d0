import { useEntity } from '@backstage/plugin-catalog-react';
import { Alert } from '@backstage/ui';
import { PolledScreen } from '../components/PolledScreen';
import { useClusters } from '../hooks/useClusters';
import { useEntityRef } from '../hooks/useEntityRef';
import { useSubPath } from '../hooks/useSubPath';
import { ClusterBrowser } from './ClusterBrowser';

/** On a cluster entity: the cluster that it is or stands for, or why there is none. */
export function ClusterTab(): JSX.Element {
  const { name } = useEntity().entity.metadata;
  const ref = useEntityRef();
  const { base, segments } = useSubPath();
  return (
    <PolledScreen
      polled={useClusters(ref)}
      subject="cluster"
      loadingLabel="Finding the cluster…"
    >
      {({ items, problems: [rejection] }) => {
        // A legacy app can put this tab on any entity, and a service may have several clusters.
        const cluster =
          items.length === 1 ? items[0] : items.find(c => c.name === name);
        if (cluster) {
          return (
            <ClusterBrowser
              key={ref}
              name={cluster.name}
              cluster={cluster}
              base={base}
              view={segments[0]}
            />
          );
        }
        // The backend gives the reason only to users who can act on it.
        return rejection ? (
          <Alert
            status="warning"
            icon
            title="Periscope rejects this entity as a cluster"
            description={rejection.message}
          />
        ) : (
          <Alert
            status="info"
            icon
            title="This cluster is not available in Periscope"
            description="Its owners and your platform team can see the reason on this tab."
          />
        );
      }}
    </PolledScreen>
  );
}
