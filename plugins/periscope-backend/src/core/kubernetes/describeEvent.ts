import type { CoreV1Event } from '@kubernetes/client-node';
import { ObjectEvent } from '@periscope/plugin-periscope-common';
import { AsJson } from '../util/json/AsJson';

export function describeEvent(
  event: Omit<AsJson<CoreV1Event>, 'metadata'>,
): ObjectEvent {
  const count = event.series?.count ?? event.count ?? 1;
  return {
    type: event.type ?? '',
    reason: event.reason ?? '',
    message: event.message ?? '',
    count,
    firstSeen:
      (count > 1 && (event.firstTimestamp ?? event.eventTime)) || undefined,
    lastSeen:
      event.series?.lastObservedTime ??
      event.lastTimestamp ??
      event.eventTime ??
      null,
  };
}

/** Events have whole seconds. Within one, the later in the API server's order is the newer. */
export function newestFirst(events: ObjectEvent[]): ObjectEvent[] {
  return events
    .toReversed()
    .sort((a, b) => (b.lastSeen ?? '').localeCompare(a.lastSeen ?? ''));
}
