import { useApi } from '@backstage/frontend-plugin-api';
import { Text } from '@backstage/ui';
import { BorrowStatus, TierGrant } from '@periscope/plugin-periscope-common';
import { ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { elevationApiRef } from '../../api/ElevationApi';
import { PolledScreen } from '../../components/PolledScreen';
import { Section } from '../../components/Section';
import { usePages } from '../../hooks/usePages';
import { usePolling } from '../../hooks/usePolling';
import { GrantTable } from './GrantTable';
import { RequestAccessMenu } from './RequestAccessMenu';
import { ChosenStep, StepDialog } from './StepDialog';

const HISTORY_INTERVAL_MS = 60_000;

/** The requests that the user may decide, their own, and those that have ended. */
export function GrantLists(props: {
  status: BorrowStatus;
  auditHref: string;
}): JSX.Element {
  const { offers, isApprover, own, others } = props.status;
  // Kept here, so that the dialog stays open, with its error, when its row has gone.
  const [chosen, setChosen] = useState<ChosenStep>();
  const table = (
    label: string,
    grants: TierGrant[],
    none: string,
  ): JSX.Element =>
    grants.length > 0 ? (
      <GrantTable
        label={label}
        grants={grants}
        auditHref={props.auditHref}
        onStep={setChosen}
      />
    ) : (
      <Text color="secondary">{none}</Text>
    );

  return (
    <>
      {isApprover && (
        <Section title="For you to decide">
          {table(
            "Other users' requests and grants",
            others,
            'There are no pending requests or active grants.',
          )}
        </Section>
      )}
      {(!isApprover || offers.length + own.length > 0) && (
        <Section title="Yours" action={<RequestAccessMenu offers={offers} />}>
          {table(
            'Your requests and grants',
            own,
            offers.length > 0
              ? 'You have no pending requests or active grants.'
              : 'No rule lets you request a higher tier than you have. If you need one, ask your platform team.',
          )}
        </Section>
      )}
      <Section title="Earlier">
        <Earlier version={[...own, ...others].map(({ id }) => id).join()}>
          {grants =>
            table(
              'Earlier requests',
              grants,
              'Requests and grants are listed here once they have ended.',
            )
          }
        </Earlier>
      </Section>
      {chosen && (
        <StepDialog {...chosen} onClose={() => setChosen(undefined)} />
      )}
    </>
  );
}

function Earlier(props: {
  /** Changes when a grant may have ended. */
  version: string;
  children(grants: TierGrant[]): ReactNode;
}): JSX.Element {
  const { version } = props;
  const api = useApi(elevationApiRef);
  const { cursor, controls } = usePages();
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) => api.grants(cursor, signal),
      [api, cursor],
    ),
    HISTORY_INTERVAL_MS,
  );
  const { refresh } = polled;
  const loadedAt = useRef(version);
  useEffect(() => {
    if (loadedAt.current !== version) {
      loadedAt.current = version;
      refresh();
    }
  }, [version, refresh]);
  return (
    <PolledScreen
      polled={polled}
      subject="earlier requests"
      loadingLabel="Reading earlier requests…"
    >
      {({ items, nextCursor }) => (
        <div>
          {props.children(
            items.filter(
              ({ state }) => state !== 'pending' && state !== 'active',
            ),
          )}
          {controls(nextCursor)}
        </div>
      )}
    </PolledScreen>
  );
}
