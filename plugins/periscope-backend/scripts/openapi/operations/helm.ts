import {
  detailQuery,
  diffQuery,
  historyQuery,
  listQuery,
  objectsQuery,
} from '../../../src/features/helm/helmQueries';
import { json, Operations, wire } from '../Operation';
import { ENTITY_NOTES } from '../parameterNotes';

const RELEASES = 'GET /clusters/{cluster}/helm/releases';
const RELEASE = `${RELEASES}/{storageNamespace}/{name}`;

export const HELM: Operations = {
  'GET /entities/{kind}/{namespace}/{name}/helm': {
    id: 'listServiceReleases',
    summary: "A service's releases on each of its clusters",
    notes: ENTITY_NOTES,
    answer: json(wire('ServiceReleases')),
  },
  [RELEASES]: {
    id: 'listReleases',
    summary: "A cluster's releases",
    query: listQuery,
    answer: json(wire('HelmReleasePage')),
  },
  [RELEASE]: {
    id: 'getRelease',
    summary: "One revision's values, manifest, notes and hooks",
    query: detailQuery,
    answer: json(wire('HelmReleaseDetail')),
  },
  [`${RELEASE}/history`]: {
    id: 'getReleaseHistory',
    summary: "A release's revisions, newest first",
    query: historyQuery,
    answer: json(wire('HelmHistory')),
  },
  [`${RELEASE}/objects`]: {
    id: 'getReleaseObjects',
    summary: "A revision's objects, and how the live ones have drifted",
    query: objectsQuery,
    answer: json(wire('HelmObjects')),
  },
  [`${RELEASE}/diff`]: {
    id: 'diffReleases',
    summary: 'Compares two revisions, or this release with another',
    description:
      'With `toCluster`, `toStorageNamespace`, `toName` or `toDriver`, the second side is that release.',
    query: diffQuery,
    notes: {
      from: 'Without it, the revision before `to`; or the latest, against another release',
      to: 'The latest without it',
    },
    answer: json(wire('HelmDiff')),
  },
};
