import { useApi } from '@backstage/frontend-plugin-api';
import { Button, Card, CardBody, Flex, Text } from '@backstage/ui';
import { AuditScope, AuditStatus } from '@periscope/plugin-periscope-common';
import {
  RiRefreshLine,
  RiShieldCheckLine,
  RiShieldLine,
} from '@remixicon/react';
import { useCallback, useState } from 'react';
import { periscopeApiRef } from '../../api/PeriscopeApi';
import { DownloadNotice } from '../../components/DownloadNotice';
import { PolledScreen } from '../../components/PolledScreen';
import { useClients } from '../../hooks/useClients';
import { useDownload } from '../../hooks/useDownload';
import { usePolling } from '../../hooks/usePolling';
import { ChainStatus } from './chain/ChainStatus';
import { ReplayButtonSlot } from './details/RecordDetails';
import { RecordDrawer } from './details/RecordDrawer';
import { ExportMenu } from './ExportMenu';
import { BadFilter } from './filters/BadFilter';
import { FilterBar } from './filters/FilterBar';
import { filterErrorOf, filtersOf } from './filters/selection';
import { Histogram } from './histogram/Histogram';
import { RecordList } from './records/RecordList';
import { useAuditLocation } from './useAuditLocation';

const STATUS_INTERVAL_MS = 300_000;

const SCOPE_NOTES: Record<AuditScope, string> = {
  self: "You see your own records. Audit admins see every user's.",
  namespace:
    "You see your own records, and other users' in the namespaces where you may list events.",
  clusters:
    "You see your own records, and every user's on the clusters where you are an audit admin.",
  all: "You see every user's records.",
};

/** One service's history, or without `entityRef` the whole of it. */
export function AuditHistory({
  entityRef,
  ReplayButton,
}: {
  entityRef?: string;
  ReplayButton: ReplayButtonSlot;
}): JSX.Element {
  const api = useApi(periscopeApiRef);
  const clients = useClients();
  // Every denial is recorded, so no other request is sent until this one succeeds.
  const polled = usePolling(
    useCallback(
      (signal: AbortSignal) =>
        Promise.all([clients.audit.status(signal), api.whoAmI({ signal })]),
      [api, clients],
    ),
    STATUS_INTERVAL_MS,
  );
  return (
    <PolledScreen
      polled={polled}
      subject="audit history"
      loadingLabel="Reading the audit history…"
    >
      {([status, { auditScope }]) => (
        <HistoryCard
          entityRef={entityRef}
          scope={auditScope}
          status={status}
          ReplayButton={ReplayButton}
          onRefresh={polled.refresh}
        />
      )}
    </PolledScreen>
  );
}

function HistoryCard(props: {
  entityRef?: string;
  scope: AuditScope;
  status: AuditStatus;
  ReplayButton: ReplayButtonSlot;
  onRefresh(): void;
}): JSX.Element {
  const location = useAuditLocation(props.entityRef);
  const { selection, record } = location;
  const clients = useClients();
  const exporting = useDownload();
  const [refreshes, setRefreshes] = useState(0);
  const last = props.status.lastVerification;
  const [wantsChain, setWantsChain] = useState(false);
  // A broken chain is never folded away.
  const showsChain = wantsChain || last?.intact === false;
  const filterError = filterErrorOf(selection);

  return (
    <Card role="region" aria-label="Audit history">
      <CardBody>
        <Flex direction="column" gap="4">
          <Flex
            justify="between"
            align="start"
            gap="3"
            style={{ flexWrap: 'wrap' }}
          >
            <Flex direction="column" gap="1" style={{ flex: '1 1 280px' }}>
              <Text as="h3" variant="title-x-small" weight="bold">
                {props.entityRef ? 'Audit history' : 'Records'}
              </Text>
              <Text color="secondary">{SCOPE_NOTES[props.scope]}</Text>
            </Flex>
            <Flex gap="2" style={{ flexWrap: 'wrap' }}>
              <Button
                variant="tertiary"
                aria-expanded={showsChain}
                iconStart={
                  last?.intact ? <RiShieldCheckLine /> : <RiShieldLine />
                }
                onPress={() => setWantsChain(!showsChain)}
              >
                Verification
              </Button>
              <Button
                variant="tertiary"
                iconStart={<RiRefreshLine />}
                onPress={() => {
                  setRefreshes(refreshes + 1);
                  props.onRefresh();
                }}
              >
                Refresh
              </Button>
              <ExportMenu
                isDisabled={Boolean(filterError)}
                isRunning={exporting.state?.phase === 'running'}
                onChoose={format =>
                  exporting.start(`periscope-audit.${format}`, transfer =>
                    clients.audit.export({
                      format,
                      filters: filtersOf(selection),
                      ...transfer,
                    }),
                  )
                }
              />
            </Flex>
          </Flex>
          {showsChain && (
            <ChainStatus status={props.status} onVerified={props.onRefresh} />
          )}
          <DownloadNotice
            download={exporting}
            what="Exporting the records that match the filters…"
          />
          <FilterBar location={location} />
          {filterError ? (
            <BadFilter message={filterError} />
          ) : (
            <>
              <Histogram
                selection={selection}
                refreshes={refreshes}
                onChoose={span => location.change({ ...span, range: '' })}
              />
              <RecordList
                key={JSON.stringify([selection, refreshes])}
                location={location}
              />
            </>
          )}
        </Flex>
      </CardBody>
      {record && (
        <RecordDrawer
          address={record}
          location={location}
          ReplayButton={props.ReplayButton}
        />
      )}
    </Card>
  );
}
