import { Container, Header } from '@backstage/ui';
import { ButtonLink } from '../../components/links';
import { AuditHistory } from './AuditHistory';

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
        <AuditHistory />
      </Container>
    </>
  );
}
