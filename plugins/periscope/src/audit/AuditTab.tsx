import { stringifyEntityRef } from '@backstage/catalog-model';
import { useApi } from '@backstage/frontend-plugin-api';
import { useEntity } from '@backstage/plugin-catalog-react';
import { Card, CardBody, CardHeader, Flex, Text } from '@backstage/ui';
import { AuditScope } from '@periscope/plugin-periscope-common';
import { useCallback } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { usePolling } from '../api/usePolling';
import { EmptyNote } from '../components/EmptyNote';
import { PolledScreen } from '../components/PolledScreen';
import { usePages } from '../components/usePages';
import { AuditTable } from './AuditTable';

const POLL_INTERVAL_MS = 10_000;
const PAGE_SIZE = 25;

const SCOPE_NOTES: Record<AuditScope, string> = {
  self: "You see your own records. Audit admins see everybody's.",
  namespace:
    "You see your own records, and other people's in the namespaces where you may list events.",
  clusters:
    "You see your own records, and everybody's on the clusters where you are an audit admin.",
  all: "You see everybody's records.",
};

export function AuditTab(): JSX.Element {
  const entityRef = stringifyEntityRef(useEntity().entity);
  return <History key={entityRef} entityRef={entityRef} />;
}

function History({ entityRef }: { entityRef: string }): JSX.Element {
  const api = useApi(periscopeApiRef);
  const { cursor, controls } = usePages();
  const load = useCallback(
    async (signal: AbortSignal) => {
      const [page, { auditScope }] = await Promise.all([
        api.audit({ entityRef, cursor, limit: PAGE_SIZE }, signal),
        api.whoAmI(signal),
      ]);
      return { ...page, auditScope };
    },
    [api, entityRef, cursor],
  );
  const polled = usePolling(load, POLL_INTERVAL_MS);

  return (
    <PolledScreen
      polled={polled}
      subject="audit history"
      loadingLabel="Reading the audit history…"
    >
      {({ items, nextCursor, auditScope }) => (
        <Card role="region" aria-label="Audit history">
          <CardHeader>
            <Flex direction="column" gap="1">
              <Text as="h3" variant="title-x-small" weight="bold">
                Audit history
              </Text>
              <Text color="secondary">{SCOPE_NOTES[auditScope]}</Text>
            </Flex>
          </CardHeader>
          <CardBody>
            {items.length > 0 ? (
              <AuditTable records={items} />
            ) : (
              <EmptyNote title="No records yet">
                Changes made to this service through Periscope appear here, and
                so do reads of its logs, Secrets and Helm values. A restart on
                the Workloads tab is one such change.
              </EmptyNote>
            )}
            {controls(nextCursor)}
          </CardBody>
        </Card>
      )}
    </PolledScreen>
  );
}
