import { stringifyEntityRef } from '@backstage/catalog-model';
import { useEntity } from '@backstage/plugin-catalog-react';
import { Card, CardBody } from '@backstage/ui';
import { useSearchParams } from 'react-router-dom';
import { FILTER_KEYS, LogFilters } from '../features/logs/logFilters';
import { LogViewer } from '../features/logs/LogViewer';

/** Its filters are its URL, so that a search can be shared. */
export function LogsTab(): JSX.Element {
  const { entity } = useEntity();
  const [query, setQuery] = useSearchParams();
  const filters: LogFilters = Object.fromEntries(
    FILTER_KEYS.map(key => [key, query.get(key) ?? '']),
  );
  return (
    <Card role="region" aria-label="Logs">
      <CardBody style={{ paddingBlock: 'var(--bui-space-3)' }}>
        <LogViewer
          subject={{ entityRef: stringifyEntityRef(entity) }}
          fileName={entity.metadata.name}

          filters={filters}
          onChange={change =>
            setQuery(
              Object.entries({ ...filters, ...change }).filter(
                ([, value]) => value,
              ),
              { replace: true },
            )
          }
        />
      </CardBody>
    </Card>
  );
}
