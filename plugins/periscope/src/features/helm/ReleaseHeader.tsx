import { CardHeader, Flex, Select, Text } from '@backstage/ui';
import { HelmRevision } from '@periscope/plugin-periscope-common';
import { ReleaseRef } from '../../api/clients/HelmClient';
import { ageOf } from '../../components/ageOf';
import { ToneIcon } from '../../components/ToneIcon';
import { chartOf, toneOf } from './releaseWords';
import { useHelmLocation } from './useHelmLocation';

export function ReleaseHeader(props: {
  release: ReleaseRef;
  revision: number;
  /** Absent if the revision is gone or cannot be read, which the view below explains. */
  summary?: HelmRevision;
  revisions: number[];
  everywhere: ReleaseRef[];
}): JSX.Element {
  const { release, revision, summary, revisions, everywhere } = props;
  const {
    place: { view },
    go,
  } = useHelmLocation();
  const facts = summary && [
    `Chart ${chartOf(summary)}`,
    summary.appVersion && `App ${summary.appVersion}`,
    `Namespace ${summary.namespace}`,
    summary.storageNamespace !== summary.namespace &&
      `Stored in ${summary.storageNamespace}`,
    summary.driver === 'configmap' && 'Kept in ConfigMaps',
    summary.updated && `Updated ${ageOf(summary.updated)}`,
  ];
  return (
    <CardHeader>
      <Flex
        justify="between"
        align="start"
        gap="4"
        style={{ flexWrap: 'wrap' }}
      >
        <Flex
          direction="column"
          gap="1.5"
          style={{ flex: '1 1 360px', overflowWrap: 'anywhere' }}
        >
          <Flex align="center" gap="3">
            <Text as="h3" variant="title-x-small" weight="bold">
              {release.name}
            </Text>
            {summary && (
              <Flex align="center" gap="1">
                <ToneIcon tone={toneOf(summary)} />
                <Text>{summary.status}</Text>
              </Flex>
            )}
          </Flex>
          <Text color="secondary">{facts?.filter(Boolean).join(' · ')}</Text>
          {summary?.status === 'failed' && <Text>{summary.description}</Text>}
        </Flex>
        <Flex gap="3">
          <Select
            label="Cluster"
            style={{ width: 180 }}
            value={release.cluster}
            options={everywhere.map(({ cluster }) => ({
              value: cluster,
              label: cluster,
            }))}
            onChange={cluster =>
              go(everywhere.find(ref => ref.cluster === cluster) ?? release, {
                view,
              })
            }
          />
          <Select
            label="Revision"
            style={{ width: 140 }}
            value={String(revision)}
            options={revisions.map((n, i) => ({
              value: String(n),
              label: i === 0 ? `${n} (latest)` : String(n),
            }))}
            onChange={n => go(release, { view, revision: Number(n) })}
          />
        </Flex>
      </Flex>
    </CardHeader>
  );
}
