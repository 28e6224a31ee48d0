import { stringifyEntityRef } from '@backstage/catalog-model';
import { useEntity } from '@backstage/plugin-catalog-react';
import { Flex, ToggleButton, ToggleButtonGroup } from '@backstage/ui';
import { useLocation, useSearchParams } from 'react-router-dom';
import { AuditHistory } from '../features/audit/AuditHistory';
import { isForRecords } from '../features/audit/useAuditLocation';
import { ReplayButton } from '../features/shell/replay/ReplayButton';
import { TimelineCard } from '../features/timeline/TimelineCard';

export function AuditTab(): JSX.Element {
  const entityRef = stringifyEntityRef(useEntity().entity);
  const { pathname } = useLocation();
  const [query, setQuery] = useSearchParams();
  const view = isForRecords(query) ? 'records' : 'changes';
  return (
    <Flex key={entityRef} direction="column" gap="3">
      <ToggleButtonGroup
        aria-label="Views of the history"
        selectionMode="single"
        disallowEmptySelection
        selectedKeys={[view]}
        onSelectionChange={keys =>
          setQuery(keys.has('records') ? { view: 'records' } : {})
        }
      >
        <ToggleButton id="changes">Changes</ToggleButton>
        <ToggleButton id="records">All records</ToggleButton>
      </ToggleButtonGroup>
      {view === 'records' ? (
        <AuditHistory entityRef={entityRef} ReplayButton={ReplayButton} />
      ) : (
        <TimelineCard
          entityRef={entityRef}
          recordHref={({ id, requestId }) =>
            `${pathname}?${new URLSearchParams({ record: id, recordRequest: requestId })}`
          }
        />
      )}
    </Flex>
  );
}
