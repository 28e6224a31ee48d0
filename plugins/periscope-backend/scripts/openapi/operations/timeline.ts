import {
  clusterTimelineQuery,
  serviceTimelineQuery,
} from '../../../src/features/timeline/timelineRoutes';
import { json, Operations, wire } from '../Operation';
import { ENTITY_NOTES } from '../parameterNotes';

export const TIMELINE: Operations = {
  'GET /entities/{kind}/{namespace}/{name}/timeline': {
    id: 'getServiceTimeline',
    summary: "A service's changes and failures on all of its clusters",
    notes: ENTITY_NOTES,
    query: serviceTimelineQuery,
    answer: json(wire('Timeline')),
  },
  'GET /clusters/{cluster}/timeline': {
    id: 'getTimeline',
    summary: 'The changes and failures in a namespace or on a whole cluster',
    query: clusterTimelineQuery,
    answer: json(wire('Timeline')),
  },
};
