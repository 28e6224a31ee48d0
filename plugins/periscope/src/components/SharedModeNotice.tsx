import { Alert } from '@backstage/ui';
import { ClusterState } from '@periscope/plugin-periscope-common';
import { RiGroupLine } from '@remixicon/react';

const LIST = new Intl.ListFormat('en');

export function SharedModeNotice({
  clusters,
}: {
  clusters: ClusterState[];
}): JSX.Element | null {
  const shared = clusters
    .filter(({ mode, hasAccess }) => mode === 'shared' && hasAccess)
    .map(({ name }) => name);
  return shared.length === 0 ? null : (
    <Alert
      role="note"
      status="warning"
      icon={<RiGroupLine />}
      title={`${LIST.format(shared)} cannot tell users apart`}
      description="In shared mode, every user acts as Periscope's own identity, with all its permissions. Only Periscope's audit history says who did what."
    />
  );
}
