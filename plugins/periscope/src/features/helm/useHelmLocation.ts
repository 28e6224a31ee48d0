import { HELM_DRIVERS } from '@periscope/plugin-periscope-common';
import { useMemo } from 'react';
import { useLocation, useNavigate } from 'react-router-dom';
import { ReleaseRef } from '../../api/clients/HelmClient';

export const VIEWS = {
  objects: 'Objects',
  values: 'Values',
  manifest: 'Manifest',
  notes: 'Notes',
  hooks: 'Hooks',
  history: 'History',
  compare: 'Compare',
} as const;

export type View = keyof typeof VIEWS;

/** What is on screen, less whether it is revealed: opening a shared link must reveal nothing. */
export interface Place {
  view?: View;
  /** Absent for the latest. */
  revision?: number;
  /** What that is compared with: another of its revisions, or the latest on another cluster. */
  from?: number;
  fromCluster?: string;
}

export interface HelmLocation {
  /** Absent on the list of releases. It keeps its identity while the release is the same. */
  release?: ReleaseRef;
  place: Place;
  listHref: string;
  hrefOf(release: ReleaseRef, place?: Place): string;
  go(release: ReleaseRef, place: Place): void;
}

/** The Helm tab's state is its URL, so that any view of it can be shared. */
export function useHelmLocation(): HelmLocation {
  const { pathname, search } = useLocation();
  const navigate = useNavigate();
  const query = new URLSearchParams(search);
  const cluster = query.get('cluster');
  const [storageNamespace, name] = query.get('release')?.split('/') ?? [];
  const driver = HELM_DRIVERS.find(known => known === query.get('driver'));
  const release = useMemo(
    () =>
      cluster && name ? { cluster, storageNamespace, name, driver } : undefined,
    [cluster, storageNamespace, name, driver],
  );

  const hrefOf = (ref: ReleaseRef, place: Place = {}): string => {
    const parameters = Object.entries({
      cluster: ref.cluster,
      release: `${ref.storageNamespace}/${ref.name}`,
      driver: ref.driver === 'configmap' && ref.driver,
      ...place,
    }).flatMap(([key, value]) => (value ? [[key, String(value)]] : []));
    return `${pathname}?${new URLSearchParams(parameters)}`;
  };
  return {
    release,
    place: {
      view: (Object.keys(VIEWS) as View[]).find(
        view => view === query.get('view'),
      ),
      revision: Number(query.get('revision')) || undefined,
      from: Number(query.get('from')) || undefined,
      fromCluster: query.get('fromCluster') ?? undefined,
    },
    listHref: pathname,
    hrefOf,
    go: (ref, place) => navigate(hrefOf(ref, place)),
  };
}
