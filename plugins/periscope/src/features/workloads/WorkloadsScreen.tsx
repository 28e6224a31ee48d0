import { Flex, SearchField, Select, Text } from '@backstage/ui';
import { itemId, ListingSubject } from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { BlockedSocketNotice } from '../../components/BlockedSocketNotice';
import { highestTierFirst } from '../../components/highestTierFirst';
import { NoClusters } from '../../components/NoClusters';
import { PolledScreen } from '../../components/PolledScreen';
import { SharedModeNotice } from '../../components/SharedModeNotice';
import { ToneIcon } from '../../components/ToneIcon';
import { ClusterCard } from './ClusterCard';
import { DrawerSlots } from './drawer/DrawerSlots';
import { ObjectDrawer } from './drawer/ObjectDrawer';
import { SORTS } from './itemRows';
import { usageByItem } from './usage/usageByItem';
import { useWorkloads } from './useWorkloads';
import { useWorkloadsLocation } from './useWorkloadsLocation';

/** The table of each cluster, with its filter and the drawer. */
export function WorkloadsScreen({
  subject,
  drawerSlots,
}: {
  subject: ListingSubject;
  drawerSlots: DrawerSlots;
}): JSX.Element {
  const workloads = useWorkloads(subject);
  const { focus, view, action, change } = useWorkloadsLocation();
  const focusedCluster = workloads.value?.clusters.find(
    ({ name }) => name === focus?.cluster,
  );
  const focused = focusedCluster?.items.find(
    ({ kind, namespace, name }) =>
      kind === focus?.kind &&
      namespace === (focus.namespace ?? '') &&
      name === focus.name,
  );
  const focusedUsage =
    focused &&
    focusedCluster &&
    usageByItem(focusedCluster.items, focusedCluster.usage).get(
      itemId(focused),
    );

  return (
    <>
      <PolledScreen
        polled={workloads}
        subject="workloads"
        loadingLabel="Asking the clusters…"
      >
        {({ clusters, scope }) =>
          clusters.length === 0 ? (
            <NoClusters />
          ) : (
            <>
              <SharedModeNotice clusters={clusters} />
              <BlockedSocketNotice title="Live updates are blocked" />
              <Toolbar isLive={workloads.isLive} />
              {clusters.toSorted(highestTierFirst).map(cluster => (
                <ClusterCard
                  key={cluster.name}
                  cluster={cluster}
                  scope={scope}
                  onRetry={workloads.refresh}
                />
              ))}
            </>
          )
        }
      </PolledScreen>
      {focus && (
        <ObjectDrawer
          key={JSON.stringify(focus)}
          focus={focus}
          version={JSON.stringify([focused, focusedUsage])}
          health={focused?.health}
          view={view}
          action={action}
          onActionOpened={() => change({ action: '' })}
          slots={drawerSlots}
          onView={chosen => change({ view: chosen })}
          onClose={() =>
            change({ cluster: '', object: '', view: '', action: '' })
          }
        />
      )}
    </>
  );
}

function Toolbar({ isLive }: { isLive: boolean }): JSX.Element {
  const { filter, sort, change } = useWorkloadsLocation();
  // The field keeps its own text, since the URL follows a keystroke late.
  const [typed, setTyped] = useState(filter);
  return (
    <Flex align="center" gap="3" style={{ flexWrap: 'wrap' }}>
      <SearchField
        aria-label="Filter"
        placeholder="Filter by name, kind, status, image or node"
        style={{ flex: '0 1 380px' }}
        value={typed}
        onChange={text => {
          setTyped(text);
          change({ filter: text });
        }}
      />
      <Select
        aria-label="Sort"
        style={{ flex: '0 0 170px' }}
        value={sort}
        options={Object.entries(SORTS).map(([value, title]) => ({
          value,
          label: `Sort: ${title}`,
        }))}
        onChange={id => change({ sort: id === 'kind' ? '' : String(id) })}
      />
      <Flex align="center" gap="1" role="status" style={{ marginLeft: 'auto' }}>
        <ToneIcon tone={isLive ? 'good' : 'waiting'} />
        <Text>
          {isLive ? 'Live' : 'No live connection: refreshed every 5 seconds'}
        </Text>
      </Flex>
    </Flex>
  );
}
