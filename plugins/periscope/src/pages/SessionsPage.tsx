import { useApi } from '@backstage/frontend-plugin-api';
import { Button, Container, Text } from '@backstage/ui';
import { Lock, ShellSession } from '@periscope/plugin-periscope-common';
import { useCallback, useState } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { ButtonLink } from '../components/links';
import { PageHeader } from '../components/PageHeader';
import { PolledScreen } from '../components/PolledScreen';
import { Section } from '../components/Section';
import {
  EndSessionDialog,
  UnlockDialog,
} from '../features/locks/confirmDialogs';
import { LockDialog } from '../features/locks/LockDialog';
import { LockTable } from '../features/locks/LockTable';
import { SessionTable } from '../features/locks/SessionTable';
import { useClients } from '../hooks/useClients';
import { usePolling } from '../hooks/usePolling';

const POLL_INTERVAL_MS = 5000;

/** Kept by the page, so that a dialog stays open, with its error, when its row has gone. */
type Chosen = { end: ShellSession } | { lock: string } | { unlock: Lock };

/** Open shells and port-forwards, and for audit admins the locks. `base` is the path of Periscope's page. */
export function SessionsPage({ base }: { base: string }): JSX.Element {
  const api = useApi(periscopeApiRef);
  const clients = useClients();
  const polled = usePolling(
    useCallback(
      async (signal: AbortSignal) => {
        const [me, sessions] = await Promise.all([
          api.whoAmI({ signal }),
          clients.shells.sessions(signal),
        ]);
        const locks = me.mayLock ? await clients.locks.list(signal) : undefined;
        return { me, sessions: sessions.items, locks: locks?.items };
      },
      [api, clients],
    ),
    POLL_INTERVAL_MS,
  );
  const [chosen, setChosen] = useState<Chosen>();
  const close = (): void => {
    setChosen(undefined);
    polled.refresh();
  };
  const auditHref = `${base}/audit`;

  return (
    <>
      <PageHeader
        title={polled.value?.locks ? 'Sessions and locks' : 'Sessions'}
      >
        <ButtonLink variant="tertiary" href={base}>
          All clusters
        </ButtonLink>
        <ButtonLink variant="secondary" href={auditHref}>
          Audit history
        </ButtonLink>
      </PageHeader>
      <Container pb="6">
        <PolledScreen
          polled={polled}
          subject="sessions"
          loadingLabel="Finding open sessions…"
        >
          {({ me, sessions, locks }) => (
            <>
              <Section title="Open shells and port-forwards">
                {sessions.length > 0 ? (
                  <SessionTable
                    sessions={sessions}
                    auditHref={auditHref}
                    mayLock={actor => Boolean(locks) && actor !== me.subject}
                    onEnd={end => setChosen({ end })}
                    onLock={lock => setChosen({ lock })}
                  />
                ) : (
                  <Text color="secondary">
                    {['all', 'clusters'].includes(me.auditScope)
                      ? 'No shell or port-forward is open.'
                      : 'You have no shell or port-forward open.'}
                  </Text>
                )}
              </Section>
              {locks && (
                <Section
                  title="Locks"
                  action={
                    <Button
                      size="small"
                      variant="secondary"
                      onPress={() => setChosen({ lock: '' })}
                    >
                      Lock a user or a group
                    </Button>
                  }
                >
                  {locks.length > 0 ? (
                    <LockTable
                      locks={locks}
                      auditHref={auditHref}
                      onUnlock={unlock => setChosen({ unlock })}
                    />
                  ) : (
                    <Text color="secondary">
                      There are no locks. A lock keeps a user or a group out of
                      every cluster at once, and ends what they have open.
                    </Text>
                  )}
                </Section>
              )}
            </>
          )}
        </PolledScreen>
      </Container>
      {chosen && 'end' in chosen && (
        <EndSessionDialog session={chosen.end} onClose={close} />
      )}
      {chosen && 'lock' in chosen && (
        <LockDialog subject={chosen.lock} onClose={close} />
      )}
      {chosen && 'unlock' in chosen && (
        <UnlockDialog lock={chosen.unlock} onClose={close} />
      )}
    </>
  );
}
