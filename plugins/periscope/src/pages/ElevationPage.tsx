import { useApi } from '@backstage/frontend-plugin-api';
import { Container, Header } from '@backstage/ui';
import { useCallback, useEffect } from 'react';
import { elevationApiRef } from '../api/ElevationApi';
import { EmptyNote } from '../components/EmptyNote';
import { ButtonLink } from '../components/links';
import { PolledScreen } from '../components/PolledScreen';
import { GrantLists } from '../features/elevation/GrantLists';
import { useElevation } from '../hooks/useElevation';

/** An approver who has the page open should not wait for the idle poll. */
const POLL_INTERVAL_MS = 5000;

/** `base` is the path of Periscope's page. */
export function ElevationPage({ base }: { base: string }): JSX.Element {
  const api = useApi(elevationApiRef);
  const { status, failure } = useElevation();
  const refresh = useCallback(() => void api.refresh(), [api]);
  useEffect(() => {
    const timer = window.setInterval(
      () => document.hidden || refresh(),
      POLL_INTERVAL_MS,
    );
    return () => window.clearInterval(timer);
  }, [refresh]);

  return (
    <>
      <Header
        title="Temporary access"
        customActions={
          <ButtonLink variant="tertiary" href={base}>
            All clusters
          </ButtonLink>
        }
      />
      <Container pb="6">
        <PolledScreen
          polled={{ value: status, failure, refresh }}
          subject="requests"
          loadingLabel="Finding your requests…"
        >
          {known =>
            known.isOn ? (
              <GrantLists status={known} auditHref={`${base}/audit`} />
            ) : (
              <EmptyNote title="Temporary access is not enabled">
                Your platform team can enable it with periscope.elevation in
                app-config.
              </EmptyNote>
            )
          }
        </PolledScreen>
      </Container>
    </>
  );
}
