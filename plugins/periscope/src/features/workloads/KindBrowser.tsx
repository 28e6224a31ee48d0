import { Flex, Select, TextField } from '@backstage/ui';
import { isNamespaceName } from '@periscope/plugin-periscope-common';
import { useCallback, useState } from 'react';
import { useSearchParams } from 'react-router-dom';
import { UndiscoveredNote } from '../../components/UndiscoveredNote';
import { useClients } from '../../hooks/useClients';
import { usePolling } from '../../hooks/usePolling';
import { DrawerSlots } from './drawer/DrawerSlots';
import { useWorkloadsLocation } from './useWorkloadsLocation';
import { WorkloadsScreen } from './WorkloadsScreen';

/** Any kind that the cluster serves, with the Workloads tab's own table, drawer and actions. */
export function KindBrowser({
  cluster,
  drawerSlots,
}: {
  cluster: string;
  drawerSlots: DrawerSlots;
}): JSX.Element {
  const clients = useClients();
  const served = usePolling(
    useCallback(
      (signal: AbortSignal) => clients.clusters.kinds(cluster, signal),
      [clients, cluster],
    ),
  ).value;
  const kinds = served?.items;
  const [query] = useSearchParams();
  const { change } = useWorkloadsLocation();
  const chosen = query.get('kind') ?? 'Pod';
  const [kind, ...group] = chosen.split('.');
  const apiGroup = group.join('.');
  const isNamespaced =
    kinds?.find(k => k.kind === kind && k.apiGroup === apiGroup)?.namespaced ??
    true;
  const namespace = (isNamespaced && query.get('namespace')) || undefined;
  // Typed, since a user whose tier is bound in some namespaces may not list them.
  const [typed, setTyped] = useState(namespace ?? '');
  const isValid = typed === '' || isNamespaceName(typed);
  const commit = (): void => void (isValid && change({ namespace: typed }));

  return (
    <>
      <Flex gap="3" align="end" style={{ flexWrap: 'wrap' }}>
        <Select
          label="Kind"
          searchable
          style={{ flex: '0 1 380px' }}
          value={chosen}
          options={(kinds ?? [{ kind, apiGroup }]).map(k => ({
            value: [k.kind, k.apiGroup].filter(Boolean).join('.'),
            label: k.apiGroup ? `${k.kind} (${k.apiGroup})` : k.kind,
          }))}
          onChange={id => change({ kind: String(id) })}
        />
        <TextField
          label="Namespace"
          placeholder="All; or type one, then Enter"
          style={{ flex: '0 1 260px' }}
          isDisabled={!isNamespaced}
          isInvalid={!isValid}
          value={typed}
          onChange={text => setTyped(text.trim())}
          onBlur={commit}
          onKeyDown={event => event.key === 'Enter' && commit()}
        />
      </Flex>
      <UndiscoveredNote
        title="Some kinds may be missing"
        undiscovered={served?.undiscovered}
      />
      <WorkloadsScreen
        subject={{ cluster, apiGroup, kind, namespace }}
        drawerSlots={drawerSlots}
      />
    </>
  );
}
