import { useApi } from '@backstage/frontend-plugin-api';
import { useCallback, useState } from 'react';
import { periscopeApiRef } from '../../../api/PeriscopeApi';
import { userOf } from '../../../components/words';
import { usePolling } from '../../../hooks/usePolling';
import { Selection } from './selection';

const RECORDS_READ = 200;
const USUAL_VERBS = [
  'apply',
  'create',
  'delete',
  'edit',
  'exec',
  'logs',
  'patch',
  'restart',
  'reveal',
  'rollback',
  'scale',
];

/** Values for the text filters, from the newest records that the user may see. They are read once `load` is called. */
export function useSuggestions(entityRef: string | undefined): {
  of: Partial<Record<keyof Selection, string[]>>;
  load(): void;
} {
  const api = useApi(periscopeApiRef);
  const [isWanted, setWanted] = useState(false);
  const { value: records = [] } = usePolling(
    useCallback(
      async (signal: AbortSignal) =>
        isWanted
          ? (
              await api.listAuditRecords(
                { entityRef, limit: RECORDS_READ },
                { signal },
              )
            ).items
          : [],
      [api, entityRef, isWanted],
    ),
  );
  const distinct = (values: Array<string | null>): string[] =>
    [...new Set(values.flatMap(value => value || []))].sort();
  return {
    load: () => setWanted(true),
    of: {
      actor: distinct(records.map(({ actor }) => userOf(actor))),
      verb: distinct([...USUAL_VERBS, ...records.map(({ verb }) => verb)]),
      cluster: distinct(records.map(({ cluster }) => cluster)),
      namespace: distinct(records.map(({ namespace }) => namespace)),
      name: distinct(records.map(({ name }) => name)),
    },
  };
}
