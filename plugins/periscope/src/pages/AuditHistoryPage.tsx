import { Container, Header } from '@backstage/ui';
import { ButtonLink } from '../components/links';
import { AuditHistory } from '../features/audit/AuditHistory';
import { ReplayButton } from '../features/shell/replay/ReplayButton';

/** `base` is the path of Periscope's page. */
export function AuditHistoryPage({ base }: { base: string }): JSX.Element {
  return (
    <>
      <Header
        title="Audit history"
        customActions={
          <ButtonLink variant="tertiary" href={base}>
            All clusters
          </ButtonLink>
        }
      />
      <Container pb="6">
        <AuditHistory ReplayButton={ReplayButton} />
      </Container>
    </>
  );
}
