import {
  ClusterReleases,
  HelmProblem,
  HelmRelease,
  LabelledRelease,
} from '@periscope/plugin-periscope-common';
import { chartOf } from './releaseWords';

/** What one cluster has of a release. */
export type Sighting =
  | { release: HelmRelease }
  | { labelled: LabelledRelease }
  | { problem: HelmProblem };

export interface ReleaseRow {
  id: string;
  name: string;
  namespaces: string[];
  ownsWorkloads: boolean;
  byCluster: Map<string, Sighting>;
  chartDiffers: boolean;
  appDiffers: boolean;
}

interface Found {
  cluster: string;
  name: string;
  namespace: string;
  /** Distinguishes releases with a duplicate name on one cluster. */
  place: string;
  ownsWorkloads: boolean;
  sighting: Sighting;
  versions?: { chart?: string; chartVersion?: string; appVersion?: string };
}

/** One row for each release, with its clusters side by side. */
export function releaseRows(clusters: ClusterReleases[]): ReleaseRow[] {
  const found = clusters.flatMap(foundOn);
  // A name is enough, so that shop-staging and shop-prod line up; unless one cluster has it twice.
  const ambiguous = new Set(
    groupsOf(found, f => `${f.cluster}/${f.name}`).flatMap(group =>
      group.length > 1 ? [group[0].name] : [],
    ),
  );
  const idOf = ({ name, place }: Found): string =>
    ambiguous.has(name) ? `${name}/${place}` : name;

  return groupsOf(found, idOf)
    .map(group => {
      const versions = group.flatMap(f => f.versions ?? []);
      const differs = (texts: Array<string | undefined>): boolean =>
        new Set(texts.filter(Boolean)).size > 1;
      return {
        id: idOf(group[0]),
        name: group[0].name,
        namespaces: [...new Set(group.map(f => f.namespace))],
        ownsWorkloads: group.some(f => f.ownsWorkloads),
        byCluster: new Map(group.map(f => [f.cluster, f.sighting])),
        chartDiffers: differs(versions.map(v => v.chartVersion && chartOf(v))),
        appDiffers: differs(versions.map(v => v.appVersion)),
      };
    })
    .sort(
      (a, b) =>
        Number(b.ownsWorkloads) - Number(a.ownsWorkloads) ||
        a.id.localeCompare(b.id, 'en'),
    );
}

function foundOn({
  name: cluster,
  items,
  labelled,
  problems,
}: ClusterReleases): Found[] {
  return [
    ...items.map(release => ({
      ...release,
      place: `${release.namespace}/${release.storageNamespace}/${release.driver}`,
      sighting: { release },
      versions: release,
    })),
    ...labelled.map(claim => ({
      ...claim,
      place: `${claim.namespace}/${claim.namespace}/secret`,
      ownsWorkloads: true,
      sighting: { labelled: claim },
      versions: claim,
    })),
    ...problems.map(problem => ({
      name: problem.name,
      namespace: problem.storageNamespace,
      place: `${problem.storageNamespace}/${problem.storageNamespace}/${problem.driver}`,
      ownsWorkloads: false,
      sighting: { problem },
    })),
  ].map(found => ({ ...found, cluster }));
}

function groupsOf(found: Found[], keyOf: (one: Found) => string): Found[][] {
  const groups = new Map<string, Found[]>();
  for (const one of found) {
    groups.set(keyOf(one), [...(groups.get(keyOf(one)) ?? []), one]);
  }
  return [...groups.values()];
}
