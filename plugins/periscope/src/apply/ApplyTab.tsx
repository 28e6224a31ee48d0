import { stringifyEntityRef } from '@backstage/catalog-model';
import { useEntity, useEntityRefLink } from '@backstage/plugin-catalog-react';
import { Alert } from '@backstage/ui';
import {
  ANNOTATION_CLUSTER,
  ANNOTATION_NAMESPACE,
  dependedOnClusters,
} from '@periscope/plugin-periscope-common';
import { useClusters } from '../clusters/useClusters';
import { PolledScreen } from '../components/PolledScreen';
import { ApplyForm } from './ApplyForm';

export function ApplyTab(): JSX.Element {
  const { entity } = useEntity();
  const polled = useClusters();
  const workloadsHref = `${useEntityRefLink()(entity)}/workloads`;
  const only = entity.metadata.annotations?.[ANNOTATION_CLUSTER];

  return (
    <PolledScreen
      polled={polled}
      subject="clusters"
      loadingLabel="Finding your clusters…"
    >
      {({ items, problems }) => {
        const names = only
          ? [only]
          : dependedOnClusters(entity, { clusters: items, problems });
        const clusters = items.filter(
          ({ name }) => names?.includes(name) ?? true,
        );
        return clusters.some(({ hasAccess }) => hasAccess) ? (
          <ApplyForm
            key={stringifyEntityRef(entity)}
            draftKey={stringifyEntityRef(entity)}
            serviceNamespace={
              entity.metadata.annotations?.[ANNOTATION_NAMESPACE]
            }
            workloadsHref={workloadsHref}
            clusters={clusters}
            onRetry={polled.refresh}
          />
        ) : (
          <Alert
            status="warning"
            icon
            title="There is no cluster to apply to"
            description={
              clusters[0]?.message ??
              `No cluster is registered${names ? ` as "${names.join('" or "')}"` : ''}. Ask your platform team to add it to the catalog.`
            }
          />
        );
      }}
    </PolledScreen>
  );
}
