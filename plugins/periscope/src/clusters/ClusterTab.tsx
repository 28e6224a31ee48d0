import { useEntity } from '@backstage/plugin-catalog-react';
import { Alert } from '@backstage/ui';
import { useEntityRef } from '../api/useEntityRef';
import { PolledScreen } from '../components/PolledScreen';
import { ClusterBrowser } from './ClusterBrowser';
import { useClusters } from './useClusters';
import { useSubPath } from './useSubPath';

/** On a cluster's own entity: what the page shows of it, or why the entity is refused. */
export function ClusterTab(): JSX.Element {
  const { name } = useEntity().entity.metadata;
  const ref = useEntityRef();
  const { base, segments } = useSubPath();
  return (
    <PolledScreen
      polled={useClusters()}
      subject="cluster"
      loadingLabel="Finding the cluster…"
    >
      {({ items, problems }) => {
        const cluster = items.find(c =>
          c.entityRef ? c.entityRef === ref : c.name === name,
        );
        const problem = problems.find(({ entityRef }) => entityRef === ref);
        return problem && !cluster ? (
          <Alert
            status="warning"
            icon
            title="Periscope refuses this entity as a cluster"
            description={problem.message}
          />
        ) : (
          <ClusterBrowser
            key={ref}
            name={name}
            cluster={cluster}
            base={base}
            view={segments[0]}
          />
        );
      }}
    </PolledScreen>
  );
}
