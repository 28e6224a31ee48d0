import { Cell, Flex, Text } from '@backstage/ui';
import { ClusterReleases } from '@periscope/plugin-periscope-common';
import { RiArrowLeftRightLine } from '@remixicon/react';
import { ReactNode } from 'react';
import { ageOf } from '../../components/ageOf';
import { Badge } from '../../components/Badge';
import { Link } from '../../components/links';
import { Tone, ToneIcon } from '../../components/ToneIcon';
import { WrappingCell } from '../../components/WrappingCell';
import { ReleaseRow } from './releaseRows';
import { chartOf, toneOf } from './releaseWords';
import { useHelmLocation } from './useHelmLocation';

const DIFFERING = {
  padding: '0 var(--bui-space-1)',
  borderRadius: 'var(--bui-radius-1)',
  color: 'var(--bui-fg-primary)',
  fontWeight: 600,
  background: 'color-mix(in srgb, var(--bui-fg-warning) 24%, transparent)',
};

export function NameCell({ row }: { row: ReleaseRow }): JSX.Element {
  const where = `in ${row.namespaces.join(', ')}`;
  return (
    <Cell>
      <Flex
        direction="column"
        align="start"
        gap="1"
        style={{ overflowWrap: 'anywhere' }}
      >
        <Text weight="bold">{row.name}</Text>
        <Text color="secondary">
          {row.ownsWorkloads ? `Owns this service ${where}` : `Also ${where}`}
        </Text>
        {(row.chartDiffers || row.appDiffers) && (
          <Badge size="small" icon={<RiArrowLeftRightLine />}>
            Versions differ
          </Badge>
        )}
      </Flex>
    </Cell>
  );
}

export function ClusterCell(props: {
  row: ReleaseRow;
  cluster: ClusterReleases;
}): JSX.Element {
  const { row, cluster } = props;
  const { hrefOf } = useHelmLocation();
  const sighting = row.byCluster.get(cluster.name);
  if (!sighting) {
    return cluster.denied.length > 0 ? (
      <WrappingCell tone="denied" title="Not visible to you" />
    ) : (
      <WrappingCell
        tone="neutral"
        title={cluster.unchecked > 0 ? 'Not found yet' : 'Not installed'}
      />
    );
  }
  if ('labelled' in sighting) {
    const isDenied = sighting.labelled.reason === 'denied';
    return (
      <Lines tone={isDenied ? 'denied' : 'neutral'}>
        <Text>
          {isDenied ? 'Known from labels only' : 'Helm labels, but no release'}
        </Text>
        <Versions row={row} {...sighting.labelled} />
      </Lines>
    );
  }
  if ('problem' in sighting) {
    const { problem } = sighting;
    return (
      <Lines tone="bad">
        <Link
          href={hrefOf(
            { ...problem, cluster: cluster.name },
            { view: 'history' },
          )}
        >
          {`Revision ${problem.revision} cannot be read`}
        </Link>
      </Lines>
    );
  }
  const { release } = sighting;
  const facts = [
    release.updated && `Updated ${ageOf(release.updated)}`,
    release.storageNamespace !== release.namespace &&
      `stored in ${release.storageNamespace}`,
  ];
  return (
    <Lines tone={toneOf(release)}>
      <Link
        href={hrefOf({ ...release, cluster: cluster.name })}
        aria-label={`Revision ${release.revision}, ${release.status}: ${row.name} on ${cluster.name}`}
      >
        {`Revision ${release.revision}, ${release.status}`}
      </Link>
      <Versions row={row} {...release} />
      <Text color="secondary">{facts.filter(Boolean).join(', ')}</Text>
    </Lines>
  );
}

function Lines(props: { tone: Tone; children: ReactNode }): JSX.Element {
  return (
    <Cell>
      <Flex gap="2">
        <ToneIcon tone={props.tone} />
        <Flex
          direction="column"
          align="start"
          gap="1"
          style={{ overflowWrap: 'anywhere' }}
        >
          {props.children}
        </Flex>
      </Flex>
    </Cell>
  );
}

function Versions(props: {
  row: ReleaseRow;
  chart?: string;
  chartVersion?: string;
  appVersion?: string;
}): JSX.Element {
  const marked = (text: string, differs: boolean): ReactNode =>
    differs ? <mark style={DIFFERING}>{text}</mark> : text;
  const { row, chart, appVersion } = props;
  return (
    <>
      {chart && (
        <Text color="secondary">
          Chart {marked(chartOf(props), row.chartDiffers)}
        </Text>
      )}
      {appVersion && (
        <Text color="secondary">App {marked(appVersion, row.appDiffers)}</Text>
      )}
    </>
  );
}
