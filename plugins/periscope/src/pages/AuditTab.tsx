import { stringifyEntityRef } from '@backstage/catalog-model';
import { useEntity } from '@backstage/plugin-catalog-react';
import { AuditHistory } from '../features/audit/AuditHistory';
import { ReplayButton } from '../features/shell/replay/ReplayButton';

export function AuditTab(): JSX.Element {
  const entityRef = stringifyEntityRef(useEntity().entity);
  return (
    <AuditHistory
      key={entityRef}
      entityRef={entityRef}
      ReplayButton={ReplayButton}
    />
  );
}
