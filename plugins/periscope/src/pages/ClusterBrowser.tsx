import { Alert, Flex } from '@backstage/ui';
import { ClusterSummary } from '@periscope/plugin-periscope-common';
import { lazy, Suspense } from 'react';
import { ButtonLink } from '../components/links';
import { LoadingCard } from '../components/LoadingCard';
import { ClusterReleases } from '../features/helm/ClusterReleases';
import { KindBrowser } from '../features/workloads/KindBrowser';
import { DRAWER_SLOTS } from './drawerSlots';

const AccessView = lazy(() => import('../features/access/AccessView'));

/** By the segment of the path that opens each. */
const VIEWS = { '': 'Objects', helm: 'Helm releases', access: 'Access' };

/** Inside one cluster: any kind, its Helm releases, or who may do what. */
export function ClusterBrowser(props: {
  name: string;
  cluster?: ClusterSummary;
  base: string;
  view?: string;
}): JSX.Element {
  const { name, cluster, base } = props;
  const view = Object.keys(VIEWS).find(id => id === props.view) ?? '';
  if (!cluster) {
    return (
      <Alert
        status="warning"
        icon
        title={`No cluster is registered as ${name}`}
      />
    );
  }
  return (
    <>
      <Flex gap="2" style={{ flexWrap: 'wrap' }}>
        {Object.entries(VIEWS).map(([id, title]) => (
          <ButtonLink
            key={id}
            href={id ? `${base}/${id}` : base}
            variant={id === view ? 'primary' : 'tertiary'}
            aria-current={id === view && 'page'}
          >
            {title}
          </ButtonLink>
        ))}
      </Flex>
      {view === '' && (
        <KindBrowser cluster={cluster.name} drawerSlots={DRAWER_SLOTS} />
      )}
      {view === 'helm' && <ClusterReleases cluster={cluster} />}
      {view === 'access' && (
        <Suspense fallback={<LoadingCard label="Loading…" />}>
          <AccessView cluster={cluster} />
        </Suspense>
      )}
    </>
  );
}
