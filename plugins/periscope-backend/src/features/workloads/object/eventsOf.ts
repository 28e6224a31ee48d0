import type { CoreV1Event } from '@kubernetes/client-node';
import {
  JsonMap,
  ObjectEvent,
  textAt,
} from '@periscope/plugin-periscope-common';
import { statusOf } from '../../../core/util/HttpError';
import { AsJson } from '../../../core/util/json/AsJson';
import { Target } from './Target';

const MAX_EVENTS = 50;

/** Newest first; null if the user may not list them. */
export async function eventsOf(
  target: Target,
  object: JsonMap,
): Promise<ObjectEvent[] | null> {
  try {
    const fieldSelector = `involvedObject.uid=${textAt(object, 'metadata', 'uid')}`;
    const events = await target.neighbours<AsJson<CoreV1Event>>(
      'v1',
      'events',
      { fieldSelector },
    );
    return events
      .map(event => ({
        type: event.type ?? '',
        reason: event.reason ?? '',
        message: event.message ?? '',
        count: event.series?.count ?? event.count ?? 1,
        lastSeen:
          event.series?.lastObservedTime ??
          event.lastTimestamp ??
          event.eventTime ??
          null,
      }))
      .reverse()
      .sort((a, b) => (b.lastSeen ?? '').localeCompare(a.lastSeen ?? ''))
      .slice(0, MAX_EVENTS);
  } catch (error) {
    if (statusOf(error) === 403) {
      return null;
    }
    throw error;
  }
}
