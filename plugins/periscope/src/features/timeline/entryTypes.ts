import {
  TimelineEntry,
  TimelineType,
} from '@periscope/plugin-periscope-common';
import {
  RemixiconComponentType,
  RiAlertLine,
  RiBox3Line,
  RiExpandUpDownLine,
  RiFileSettingsLine,
  RiRestartLine,
  RiRocketLine,
  RiUserLine,
} from '@remixicon/react';

export const ENTRY_TYPES: Record<
  TimelineType,
  { title: string; Icon: RemixiconComponentType }
> = {
  rollout: { title: 'Rollout', Icon: RiRocketLine },
  helm: { title: 'Helm', Icon: RiBox3Line },
  config: { title: 'Configuration', Icon: RiFileSettingsLine },
  scale: { title: 'Scaling', Icon: RiExpandUpDownLine },
  record: { title: 'Action', Icon: RiUserLine },
  warning: { title: 'Warning', Icon: RiAlertLine },
  restart: { title: 'Restart', Icon: RiRestartLine },
};

export function isFailure({ type }: TimelineEntry): boolean {
  return type === 'warning' || type === 'restart';
}

/** It stays the same from one load to the next. */
export function entryKey({
  cluster,
  type,
  time,
  object,
  recordId,
  revision,
  summary,
}: TimelineEntry): string {
  return (
    recordId ??
    [cluster, type, time, object.kind, object.name, revision ?? summary].join(
      '/',
    )
  );
}
