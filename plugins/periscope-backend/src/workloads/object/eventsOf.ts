import {
  JsonMap,
  mapAt,
  ObjectEvent,
  textAt,
} from '@periscope/plugin-periscope-common';
import { statusOf } from '../../lib/HttpError';
import { Target } from './Target';

const MAX_EVENTS = 50;

/** Newest first; null if the person may not list them. */
export async function eventsOf(
  target: Target,
  object: JsonMap,
): Promise<ObjectEvent[] | null> {
  try {
    const fieldSelector = `involvedObject.uid=${textAt(object, 'metadata', 'uid')}`;
    return (await target.neighbours('v1', 'events', { fieldSelector }))
      .map(event => ({
        type: textAt(event, 'type') ?? '',
        reason: textAt(event, 'reason') ?? '',
        message: textAt(event, 'message') ?? '',
        count: Number(mapAt(event, 'series').count ?? event.count ?? 1),
        lastSeen:
          textAt(event, 'series', 'lastObservedTime') ??
          textAt(event, 'lastTimestamp') ??
          textAt(event, 'eventTime') ??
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
