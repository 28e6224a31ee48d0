import { Alert, ButtonLink, Flex } from '@backstage/ui';
import { ClusterSummary } from '@periscope/plugin-periscope-common';
import { ClusterReleases } from '../helm/ClusterReleases';
import { KindBrowser } from './KindBrowser';

/** Inside one cluster: any kind, or its Helm releases. */
export function ClusterBrowser(props: {
  name: string;
  cluster?: ClusterSummary;
  base: string;
  view?: string;
}): JSX.Element {
  const { name, cluster, base } = props;
  const isHelm = props.view === 'helm';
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
      <Flex gap="2">
        <ButtonLink
          href={base}
          variant={isHelm ? 'tertiary' : 'primary'}
          aria-current={!isHelm && 'page'}
        >
          Objects
        </ButtonLink>
        <ButtonLink
          href={`${base}/helm`}
          variant={isHelm ? 'primary' : 'tertiary'}
          aria-current={isHelm && 'page'}
        >
          Helm releases
        </ButtonLink>
      </Flex>
      {isHelm ? (
        <ClusterReleases cluster={cluster} />
      ) : (
        <KindBrowser cluster={cluster.name} />
      )}
    </>
  );
}
