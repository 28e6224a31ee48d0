import type { CoreV1Event } from '@kubernetes/client-node';
import {
  JsonMap,
  ObjectEvent,
  textAt,
} from '@periscope/plugin-periscope-common';
import {
  describeEvent,
  newestFirst,
} from '../../../core/kubernetes/describeEvent';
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
    // A kubelet gives its node's name where the UID belongs.
    const isNode = target.kind === 'Node' && !target.place.apiGroup;
    const fieldSelector = isNode
      ? `involvedObject.kind=Node,involvedObject.name=${target.place.name}`
      : `involvedObject.uid=${textAt(object, 'metadata', 'uid')}`;
    const events = await target.neighbours<AsJson<CoreV1Event>>(
      'v1',
      'events',
      { fieldSelector },
    );
    return newestFirst(events.map(describeEvent)).slice(0, MAX_EVENTS);
  } catch (error) {
    if (statusOf(error) === 403) {
      return null;
    }
    throw error;
  }
}
