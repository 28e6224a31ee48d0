import { useState } from 'react';
import { Focus } from '../../routes';
import { LogFilters } from './logFilters';
import { LogViewer } from './LogViewer';

/** The logs of one pod, or of a workload's, for the drawer. */
export function ObjectLogs({ focus }: { focus: Focus }): JSX.Element {
  const { cluster, namespace = '', kind, name } = focus;
  const isPod = kind === 'Pod';
  const [filters, setFilters] = useState<LogFilters>({});
  return (
    <LogViewer
      subject={{
        cluster,
        namespace,
        workload: isPod ? undefined : `${kind}/${name}`,
      }}
      pod={isPod ? name : undefined}
      fileName={name}

      filters={filters}
      onChange={change => setFilters({ ...filters, ...change })}
    />
  );
}
