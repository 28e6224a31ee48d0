import { Flex, Select, Text } from '@backstage/ui';
import { useCallback } from 'react';
import { ReleaseRef } from '../../api/clients/HelmClient';
import { EmptyNote } from '../../components/EmptyNote';
import { PolledScreen } from '../../components/PolledScreen';
import { useClients } from '../../hooks/useClients';
import { usePolling } from '../../hooks/usePolling';
import { DiffSections } from './DiffSections';
import { useHelmLocation } from './useHelmLocation';

interface CompareProps {
  release: ReleaseRef;
  revision: number;
  entityRef?: string;
  reveal: boolean;
  reason?: string;
}

/** The revision on screen against another, or against the same release on another cluster. */
export function CompareView(
  props: CompareProps & {
    revisions: number[];
    everywhere: ReleaseRef[];
    /** Whether the other clusters have answered. */ isListed: boolean;
  },
): JSX.Element {
  const { release, revision, revisions } = props;
  const { place, go } = useHelmLocation();
  const others = revisions.filter(n => n !== revision);
  const elsewhere = props.everywhere.filter(
    ({ cluster }) => cluster !== release.cluster,
  );

  const from = place.from ?? others.find(n => n < revision) ?? others.at(-1);
  const fromCluster =
    place.fromCluster ?? (from ? undefined : elsewhere.at(0)?.cluster);
  if (!props.isListed && (fromCluster || !from)) {
    return (
      <Text role="status" color="secondary">
        The other clusters have not answered yet.
      </Text>
    );
  }
  if (!from && !fromCluster) {
    return (
      <EmptyNote title="Nothing to compare with">
        This release has one revision, and has not been found on another
        cluster.
      </EmptyNote>
    );
  }
  const base = fromCluster
    ? elsewhere.find(({ cluster }) => cluster === fromCluster)
    : release;
  return (
    <Flex direction="column" gap="4">
      <Select
        label={`Compare revision ${revision} with`}
        style={{ width: 260 }}
        value={fromCluster ? `on ${fromCluster}` : String(from)}
        options={[
          ...elsewhere.map(({ cluster }) => ({
            value: `on ${cluster}`,
            label: `The latest on ${cluster}`,
          })),
          ...others.map(n => ({ value: String(n), label: `Revision ${n}` })),
        ]}
        onChange={id =>
          go(release, {
            view: 'compare',
            revision: place.revision,
            ...(Number(id)
              ? { from: Number(id) }
              : { fromCluster: String(id).slice('on '.length) }),
          })
        }
      />
      {base ? (
        <Comparison
          {...props}
          base={base}
          from={fromCluster ? undefined : from}
        />
      ) : (
        <Text color="secondary">
          This release has not been found on {fromCluster}, or you cannot open
          it there.
        </Text>
      )}
    </Flex>
  );
}

function Comparison(
  props: CompareProps & { base: ReleaseRef; from?: number },
): JSX.Element {
  const { release, revision: to, from, reveal, reason, entityRef } = props;
  // Taken apart, since each poll of the list makes `base` anew, and each load is an audit record.
  const { cluster, storageNamespace, name, driver } = props.base;
  const clients = useClients();
  const load = useCallback(
    (signal: AbortSignal) =>
      clients.helm.diff(
        { cluster, storageNamespace, name, driver },
        {
          from,
          to,
          reveal,
          reason,
          entityRef,
          ...(cluster !== release.cluster && {
            toCluster: release.cluster,
            toStorageNamespace: release.storageNamespace,
            toDriver: release.driver,
          }),
        },
        signal,
      ),
    [
      clients,
      cluster,
      storageNamespace,
      name,
      driver,
      release,
      from,
      to,
      reveal,
      reason,
      entityRef,
    ],
  );
  return (
    <PolledScreen
      polled={usePolling(load)}
      subject="comparison"
      loadingLabel="Comparing…"
    >
      {diff => <DiffSections diff={diff} />}
    </PolledScreen>
  );
}
