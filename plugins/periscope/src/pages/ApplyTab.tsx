import { stringifyEntityRef } from '@backstage/catalog-model';
import { useEntity, useEntityRefLink } from '@backstage/plugin-catalog-react';
import { Alert } from '@backstage/ui';
import { ANNOTATION_NAMESPACE } from '@periscope/plugin-periscope-common';
import { PolledScreen } from '../components/PolledScreen';
import { ApplyForm } from '../features/apply/ApplyForm';
import { useClusters } from '../hooks/useClusters';

export function ApplyTab(): JSX.Element {
  const { entity } = useEntity();
  const polled = useClusters(stringifyEntityRef(entity));
  const workloadsHref = `${useEntityRefLink()(entity)}/workloads`;

  return (
    <PolledScreen
      polled={polled}
      subject="clusters"
      loadingLabel="Finding your clusters…"
    >
      {({ items: clusters, problems, unregistered }) => {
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
              (problems[0] &&
                `${problems[0].entityRef} is rejected as a cluster. ${problems[0].message}`) ??
              `No cluster is registered${unregistered ? ` as "${unregistered.join('" or "')}"` : ''}. Ask your platform team to add it.`
            }
          />
        );
      }}
    </PolledScreen>
  );
}
