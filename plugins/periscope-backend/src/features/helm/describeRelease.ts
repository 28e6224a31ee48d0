import { HelmReleaseDetail, mapAt } from '@periscope/plugin-periscope-common';
import { maskFor } from './masking/ReleaseMask';
import { OpenRelease } from './OpenRelease';

export function describeRelease(
  release: OpenRelease,
  reveal: boolean,
): HelmReleaseDetail {
  const { summary, stored } = release;
  const mask = maskFor([release], reveal);
  return {
    ...summary,
    description: mask.text(stored.info.description),
    values: mapAt(mask.values(stored.config)),
    mergedValues: mapAt(mask.values(release.mergedValues)),
    manifest: mask.manifest(release.manifest),
    notes: mask.text(stored.info.notes),
    hooks: stored.hooks.map(({ name, kind, events, weight, last_run }, i) => ({
      name,
      kind,
      events,
      weight,
      phase: last_run?.phase ?? '',
      manifest: mask.manifest(release.hooks[i]),
    })),
    revealed: reveal,
  };
}
