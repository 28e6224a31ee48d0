import {
  Button,
  Card,
  CardBody,
  Flex,
  Tab,
  TabList,
  TabPanel,
  Tabs,
  Text,
} from '@backstage/ui';
import {
  HelmHistory,
  ServiceReleases,
} from '@periscope/plugin-periscope-common';
import { RiEyeLine, RiEyeOffLine } from '@remixicon/react';
import { useCallback, useState } from 'react';
import { ReleaseRef } from '../../api/clients/HelmClient';
import { ConnectionCheckList } from '../../components/ConnectionCheckList';
import { Link } from '../../components/links';
import { PolledScreen } from '../../components/PolledScreen';
import { RequestAccessButton } from '../../components/RequestAccessButton';
import { useReasonPrompt } from '../../components/useReasonPrompt';
import { useClients } from '../../hooks/useClients';
import { useOnGrantChange } from '../../hooks/useOnGrantChange';
import { usePolling } from '../../hooks/usePolling';
import { Focus } from '../../routes';
import { CompareView } from './CompareView';
import { ContentView, useContent } from './ContentView';
import { HistoryView } from './HistoryView';
import { ObjectsView } from './ObjectsView';
import { ReleaseHeader } from './ReleaseHeader';
import { releaseRows } from './releaseRows';
import { useHelmLocation, View, VIEWS } from './useHelmLocation';

const POLL_INTERVAL_MS = 15_000;

interface Revealed {
  reason?: string;
}

interface ReleasePageProps {
  release: ReleaseRef;
  entityRef?: string;
  /** Absent while it loads. A slow cluster must not hold back a release on another. */
  service?: ServiceReleases;
  /** To an object on the Workloads tab, which only a service's page has. */
  linkTo?(focus: Focus): string;
}

export function ReleasePage(props: ReleasePageProps): JSX.Element {
  const { release } = props;
  const clients = useClients();
  const { place, listHref } = useHelmLocation();
  // The page of history that begins at the revision on screen.
  const cursor = place.revision && String(place.revision + 1);
  const load = useCallback(
    (signal: AbortSignal) =>
      clients.helm.history(
        release,
        { limit: 1, cursor: cursor || undefined },
        signal,
      ),
    [clients, release, cursor],
  );
  const polled = usePolling(load, POLL_INTERVAL_MS);
  useOnGrantChange(polled.refresh);
  const [revealed, setRevealed] = useState<Revealed>();

  return (
    <Flex direction="column" gap="3" align="stretch">
      <div>
        <Link href={listHref} standalone>
          ← All releases
        </Link>
      </div>
      <PolledScreen
        polled={polled}
        subject="release"
        loadingLabel={`Reading ${release.name} on ${release.cluster}…`}
      >
        {history => (
          <ReleaseCard
            {...props}
            history={history}
            revealed={revealed}
            onReveal={setRevealed}
          />
        )}
      </PolledScreen>
      {polled.failure?.status === 403 && (
        <RequestAccessButton cluster={release.cluster} requiredTier="write" />
      )}
      {polled.failure?.status === 502 && (
        <ConnectionCheckList
          cluster={release.cluster}
          namespace={release.storageNamespace}
        />
      )}
    </Flex>
  );
}

function ReleaseCard(
  props: ReleasePageProps & {
    history: HelmHistory;
    revealed?: Revealed;
    onReveal(revealed?: Revealed): void;
  },
): JSX.Element {
  const { release, entityRef, service, history, revealed, onReveal } = props;
  const isRevealed = Boolean(revealed);
  const { ask, dialog } = useReasonPrompt();
  const { place, go } = useHelmLocation();
  const { view = 'objects', revision = history.revisions[0] } = place;
  const { revisions } = history;
  const everywhere = sameReleaseEverywhere(release, service);
  const shown = { release, revision, entityRef };
  const masked = { ...shown, reveal: isRevealed, reason: revealed?.reason };
  const stored = useContent(release, masked, view);

  const content = (): JSX.Element => {
    switch (view) {
      case 'objects':
        return (
          <ObjectsView
            {...shown}
            isLatest={revision === revisions[0]}
            scope={service?.scope}
            linkTo={props.linkTo}
          />
        );
      case 'history':
        return <HistoryView release={release} latest={revisions[0]} />;
      case 'compare':
        return (
          <CompareView
            isListed={service !== undefined}
            {...masked}
            revisions={revisions}
            everywhere={everywhere}
          />
        );
      default:
        return <ContentView content={stored} view={view} />;
    }
  };
  return (
    <Card role="region" aria-label={`Release ${release.name}`}>
      <ReleaseHeader
        {...shown}
        summary={history.items.find(item => item.revision === revision)}
        revisions={revisions}
        everywhere={everywhere}
      />
      <CardBody>
        <Tabs
          selectedKey={view}
          onSelectionChange={key =>
            go(release, { ...place, view: key as View })
          }
        >
          <TabList aria-label="Views of the release">
            {Object.entries(VIEWS).map(([id, title]) => (
              <Tab key={id} id={id}>
                {title}
              </Tab>
            ))}
          </TabList>
          <TabPanel key={view} id={view} style={{ paddingInline: 0 }}>
            <Flex direction="column" gap="3">
              {view !== 'objects' && view !== 'history' && (
                <RevealBar
                  isRevealed={isRevealed}
                  onReveal={isWanted =>
                    isWanted
                      ? // A comparison reveals the release on another cluster too.
                        ask(
                          'Reveal secrets',
                          everywhere.map(({ cluster }) => cluster),
                          reason => onReveal({ reason }),
                        )
                      : onReveal()
                  }
                />
              )}
              {content()}
            </Flex>
          </TabPanel>
        </Tabs>
      </CardBody>
      {dialog}
    </Card>
  );
}

function RevealBar(props: {
  isRevealed: boolean;
  onReveal(isRevealed: boolean): void;
}): JSX.Element {
  const { isRevealed, onReveal } = props;
  return (
    <Flex align="center" gap="3">
      <Button
        size="small"
        variant="secondary"
        iconStart={isRevealed ? <RiEyeOffLine /> : <RiEyeLine />}
        style={{ flexShrink: 0 }}
        onPress={() => onReveal(!isRevealed)}
      >
        {isRevealed ? 'Hide secrets' : 'Reveal secrets'}
      </Button>
      <Text color="secondary">
        {isRevealed
          ? 'Secrets are shown. Each revision that you open is recorded as a reveal.'
          : 'Passwords, tokens, keys and Secrets are hidden. Revealing them is recorded in the audit history.'}
      </Text>
    </Flex>
  );
}

/** This release on each cluster where the user can open it, this one included. */
function sameReleaseEverywhere(
  release: ReleaseRef,
  service: ServiceReleases | undefined,
): ReleaseRef[] {
  const isThis = (ref: ReleaseRef): boolean =>
    ref.cluster === release.cluster &&
    ref.name === release.name &&
    ref.storageNamespace === release.storageNamespace &&
    ref.driver === (release.driver ?? 'secret');
  const rows = releaseRows(service?.clusters ?? []).map(({ byCluster }) =>
    [...byCluster].flatMap(([cluster, sighting]) =>
      'release' in sighting ? [{ ...sighting.release, cluster }] : [],
    ),
  );
  return rows.find(row => row.some(isThis)) ?? [release];
}
