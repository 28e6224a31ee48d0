import { Button, Cell, ColumnConfig, Flex, Text } from '@backstage/ui';
import {
  HelmObject,
  matchesSelector,
  ServiceScope,
} from '@periscope/plugin-periscope-common';
import { RiRefreshLine } from '@remixicon/react';
import { useCallback } from 'react';
import { ReleaseRef } from '../../api/clients/HelmClient';
import { EmptyNote } from '../../components/EmptyNote';
import { Link } from '../../components/links';
import { PagedTable } from '../../components/PagedTable';
import { PolledScreen } from '../../components/PolledScreen';
import { Sideways } from '../../components/Sideways';
import { TONE_BY_HEALTH } from '../../components/ToneIcon';
import { WrappingCell } from '../../components/WrappingCell';
import { useClients } from '../../hooks/useClients';
import { usePolling } from '../../hooks/usePolling';
import { Focus } from '../../routes';
import { DriftCell } from './DriftCell';

type Row = HelmObject & { id: string; href?: string };

const ON_WORKLOADS_TAB =
  /^(apps\/.*\/(Deployment|StatefulSet|DaemonSet)|batch\/.*\/(Cron)?Job|v1\/Pod)$/;

const ATTENTION: Array<HelmObject['state']> = [
  'missing',
  'drifted',
  'unknown',
  'denied',
  'in-sync',
];

const COLUMNS: ColumnConfig<Row>[] = [
  {
    id: 'object',
    label: 'Object',
    width: '24%',
    isRowHeader: true,
    cell: ({ name, kind, href }) => (
      <Cell>
        <Flex
          direction="column"
          align="start"
          gap="0.5"
          style={{ overflowWrap: 'anywhere' }}
        >
          {href ? (
            <Link href={href} aria-label={`${name}: this ${kind} in Workloads`}>
              {name}
            </Link>
          ) : (
            <Text>{name}</Text>
          )}
          <Text color="secondary">{kind}</Text>
        </Flex>
      </Cell>
    ),
  },
  {
    id: 'namespace',
    label: 'Namespace',
    width: '14%',
    cell: row => <WrappingCell title={row.namespace ?? '–'} />,
  },
  {
    id: 'status',
    label: 'Live status',
    width: '18%',
    cell: ({ state, status, health }) => {
      if (status && health) {
        return (
          <WrappingCell
            tone={TONE_BY_HEALTH[health]}
            title={/^\d+\/\d+$/.test(status) ? `${status} ready` : status}
          />
        );
      }
      const isThere = state === 'in-sync' || state === 'drifted';
      return isThere ? (
        <WrappingCell tone="good" title="Present" />
      ) : (
        <WrappingCell title="–" />
      );
    },
  },
  {
    id: 'drift',
    label: 'Against the manifest',
    width: '44%',
    cell: row => <DriftCell object={row} />,
  },
];

export function ObjectsView(props: {
  release: ReleaseRef;
  revision: number;
  entityRef?: string;
  isLatest: boolean;
  scope?: ServiceScope;
  linkTo?(focus: Focus): string;
}): JSX.Element {
  const { release, revision, entityRef, isLatest, scope, linkTo } = props;
  const clients = useClients();
  const load = useCallback(
    async (signal: AbortSignal) => ({
      ...(await clients.helm.objects(release, { revision, entityRef }, signal)),
      checkedAt: new Date().toLocaleTimeString(),
    }),
    [clients, release, revision, entityRef],
  );
  // Not polled, since each answer is an audit record.
  const polled = usePolling(load);

  const hrefOf = ({
    apiVersion,
    kind,
    namespace,
    name,
    labels,
  }: HelmObject): string | undefined =>
    linkTo &&
    scope &&
    labels &&
    namespace &&
    (scope.namespaces?.includes(namespace) ?? true) &&
    ON_WORKLOADS_TAB.test(`${apiVersion}/${kind}`) &&
    matchesSelector(scope.labelSelector, labels)
      ? linkTo({ cluster: release.cluster, kind, namespace, name })
      : undefined;

  return (
    <PolledScreen
      polled={polled}
      subject="objects"
      loadingLabel="Comparing the manifest with the cluster…"
    >
      {({ items, checkedAt }) =>
        items.length === 0 ? (
          <EmptyNote title="No objects">
            This revision's manifest is empty.
          </EmptyNote>
        ) : (
          <>
            <Flex justify="between" align="center" gap="3">
              <Text role="status">
                {summarize(items)}
                {!isLatest &&
                  ` Revision ${revision} is not the latest, so differences are to be expected.`}
              </Text>
              <Flex align="center" gap="3" style={{ flexShrink: 0 }}>
                <Text color="secondary">As of {checkedAt}</Text>
                <Button
                  size="small"
                  variant="secondary"
                  iconStart={<RiRefreshLine />}
                  onPress={polled.refresh}
                >
                  Check again
                </Button>
              </Flex>
            </Flex>
            <Sideways>
              <PagedTable
                columns={COLUMNS}
                rows={items
                  .map((item, index) => ({
                    ...item,
                    id: String(index),
                    href: hrefOf(item),
                  }))
                  .sort(
                    (a, b) =>
                      ATTENTION.indexOf(a.state) - ATTENTION.indexOf(b.state),
                  )}
              />
            </Sideways>
          </>
        )
      }
    </PolledScreen>
  );
}

function summarize(items: HelmObject[]): string {
  const count = (...states: Array<HelmObject['state']>): number =>
    items.filter(({ state }) => states.includes(state)).length;
  const parts: Array<[number, string]> = [
    [count('drifted'), 'drifted'],
    [count('missing'), 'missing'],
    [count('denied', 'unknown'), 'not checked'],
    [count('in-sync'), 'in sync'],
  ];
  const counts = parts.filter(([n]) => n > 0).map(part => part.join(' '));
  return `${items.length} ${items.length === 1 ? 'object' : 'objects'}: ${counts.join(', ')}.`;
}
