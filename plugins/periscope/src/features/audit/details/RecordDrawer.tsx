import { useApi } from '@backstage/frontend-plugin-api';
import { useCallback, useEffect } from 'react';
import { periscopeApiRef } from '../../../api/PeriscopeApi';
import { EmptyNote } from '../../../components/EmptyNote';
import { PolledScreen } from '../../../components/PolledScreen';
import { SideDrawer } from '../../../components/SideDrawer';
import { usePolling } from '../../../hooks/usePolling';
import { AuditLocation, RecordAddress } from '../useAuditLocation';
import { findRecord } from './findRecord';
import { RecordDetails, ReplayButtonSlot } from './RecordDetails';

const PENDING_INTERVAL_MS = 3000;

export function RecordDrawer(props: {
  address: RecordAddress;
  location: AuditLocation;
  ReplayButton: ReplayButtonSlot;
}): JSX.Element {
  const { id, requestId } = props.address;
  const api = useApi(periscopeApiRef);
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) => findRecord(api, { id, requestId }, signal),
      [api, id, requestId],
    ),
  );
  // A record changes only once, when its outcome comes.
  const { value, refresh } = polled;
  useEffect(() => {
    const timer =
      value?.outcome === 'pending'
        ? window.setTimeout(refresh, PENDING_INTERVAL_MS)
        : undefined;
    return () => window.clearTimeout(timer);
  }, [value, refresh]);

  return (
    <SideDrawer title="Audit record" onClose={props.location.close}>
      <PolledScreen
        polled={polled}
        subject="record"
        loadingLabel="Reading the record…"
      >
        {record =>
          record ? (
            <RecordDetails
              record={record}
              location={props.location}
              ReplayButton={props.ReplayButton}
            />
          ) : (
            <EmptyNote title="This record was not found">
              It is not among those that you may read, it has expired, or the
              link is incomplete.
            </EmptyNote>
          )
        }
      </PolledScreen>
    </SideDrawer>
  );
}
