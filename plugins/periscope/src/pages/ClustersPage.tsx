import { AsyncEntityProvider } from '@backstage/plugin-catalog-react';
import { Alert, Container, Grid } from '@backstage/ui';
import { ClusterList } from '@periscope/plugin-periscope-common';
import { ButtonLink } from '../components/links';
import { NoClusters } from '../components/NoClusters';
import { PageHeader } from '../components/PageHeader';
import { PolledScreen } from '../components/PolledScreen';
import { SharedModeNotice } from '../components/SharedModeNotice';
import { AgentPanel } from '../features/agents/AgentPanel';
import { ApplyForm } from '../features/apply/ApplyForm';
import { ClusterTile } from '../features/clusters/ClusterTile';
import { ElevationLink } from '../features/elevation/ElevationLink';
import { useClusters } from '../hooks/useClusters';
import { useSubPath } from '../hooks/useSubPath';
import { ClusterBrowser } from './ClusterBrowser';

/** Every cluster, `clusters/<name>` for one of them, and `apply`. */
export function ClustersPage(): JSX.Element {
  const polled = useClusters();
  const {
    base,
    segments: [section, name, view],
  } = useSubPath();
  const title = section === 'apply' ? 'Apply YAML' : (name ?? 'Clusters');

  const content = ({
    items,
    problems,
    skipped = [],
  }: ClusterList): JSX.Element => {
    if (section === 'apply') {
      return (
        <ApplyForm draftKey="page" clusters={items} onRetry={polled.refresh} />
      );
    }
    if (name) {
      return (
        <ClusterBrowser
          key={name}
          name={name}
          cluster={items.find(c => c.name === name)}
          base={`${base}/clusters/${encodeURIComponent(name)}`}
          view={view}
        />
      );
    }
    return (
      <>
        <SharedModeNotice clusters={items} />
        {items.length === 0 && <NoClusters />}
        <Grid.Root
          columns={{ initial: '1', md: '2' }}
          gap="4"
          style={{ alignItems: 'start' }}
        >
          {items.map(cluster => (
            <ClusterTile
              key={cluster.name}
              cluster={cluster}
              href={`${base}/clusters/${encodeURIComponent(cluster.name)}`}
              onRetry={polled.refresh}
            >
              {cluster.backend === 'agent' && (
                <AgentPanel cluster={cluster} onStateChange={polled.refresh} />
              )}
            </ClusterTile>
          ))}
        </Grid.Root>
        {skipped.map((omitted, index) => (
          <Alert
            key={index}
            status="warning"
            icon
            title={
              omitted.name === undefined
                ? `The cluster supplier ${omitted.supplier} failed`
                : `The cluster ${omitted.name} of ${omitted.supplier} is skipped`
            }
            description={omitted.message}
          />
        ))}
        {problems.map(({ entityRef, message }) => (
          <Alert
            key={entityRef}
            status="warning"
            icon
            title={`${entityRef} is rejected as a cluster`}
            description={message}
          />
        ))}
      </>
    );
  };
  return (
    // The screens below are the entity tabs' own, and ask which entity they are on. Here it is none.
    <AsyncEntityProvider loading={false}>
      <PageHeader title={title}>
        {section && (
          <ButtonLink variant="tertiary" href={base}>
            All clusters
          </ButtonLink>
        )}
        <ElevationLink base={base} />
        <ButtonLink variant="secondary" href={`${base}/sessions`}>
          Sessions
        </ButtonLink>
        <ButtonLink variant="secondary" href={`${base}/audit`}>
          Audit history
        </ButtonLink>
        {section !== 'apply' && polled.value && (
          <ButtonLink variant="secondary" href={`${base}/apply`}>
            Apply YAML
          </ButtonLink>
        )}
      </PageHeader>
      <Container pb="6">
        <PolledScreen
          polled={polled}
          subject="clusters"
          loadingLabel="Finding your clusters…"
        >
          {content}
        </PolledScreen>
      </Container>
    </AsyncEntityProvider>
  );
}
