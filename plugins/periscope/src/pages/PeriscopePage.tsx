import { useSubPath } from '../hooks/useSubPath';
import { AuditHistoryPage } from './AuditHistoryPage';
import { ClustersPage } from './ClustersPage';
import { ElevationPage } from './ElevationPage';
import { SessionsPage } from './SessionsPage';

/** The sidebar's page. The first segment of the path below it chooses the screen. */
export function PeriscopePage(): JSX.Element {
  const { base, segments } = useSubPath();
  // These three do not wait for the list of clusters: an audit admin or an approver may have no tier.
  switch (segments[0]) {
    case 'audit':
      return <AuditHistoryPage base={base} />;
    case 'borrow':
      return <ElevationPage base={base} />;
    case 'sessions':
      return <SessionsPage base={base} />;
    default:
      return <ClustersPage />;
  }
}
