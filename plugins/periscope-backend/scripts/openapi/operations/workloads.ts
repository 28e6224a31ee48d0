import { ActionName } from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { ACTIONS } from '../../../src/features/workloads/actions';
import { actionBody } from '../../../src/features/workloads/actions/runAction';
import {
  clusterProblemsQuery,
  problemQuery,
  serviceProblemsQuery,
} from '../../../src/features/workloads/problems/problemRoutes';
import {
  kindQuery,
  objectQuery,
  revisionsQuery,
} from '../../../src/features/workloads/workloadRoutes';
import { inputOf, itemsOf, json, Operations, wire } from '../Operation';
import { ENTITY_NOTES } from '../parameterNotes';

const ACTION_NAMES = Object.keys(ACTIONS) as ActionName[];

export const WORKLOADS: Operations = {
  'GET /entities/{kind}/{namespace}/{name}/workloads': {
    id: 'listServiceWorkloads',
    summary: "A service's objects on each of its clusters",
    notes: ENTITY_NOTES,
    answer: json(wire('ServiceWorkloads')),
  },
  'GET /clusters/{cluster}/objects': {
    id: 'listObjects',
    summary: 'The objects of one kind on a cluster',
    query: kindQuery,
    answer: json(wire('ServiceWorkloads')),
  },
  'GET /clusters/{cluster}/object': {
    id: 'getObject',
    summary: 'One object, with its events and the actions that apply to it',
    query: objectQuery,
    answer: json(wire('ObjectDetail')),
  },
  'GET /clusters/{cluster}/problem': {
    id: 'explainProblem',
    summary: 'The worst problem that an object suffers from, or null',
    query: problemQuery,
    answer: json({
      anyOf: [wire('ServiceProblem'), wire('Problem'), { type: 'null' }],
    }),
  },
  'GET /entities/{kind}/{namespace}/{name}/problems': {
    id: 'listServiceProblems',
    summary: 'What is wrong with a service on each of its clusters',
    notes: ENTITY_NOTES,
    query: serviceProblemsQuery,
    answer: json(wire('ServiceProblems')),
  },
  'GET /clusters/{cluster}/problems': {
    id: 'listProblems',
    summary: 'What is wrong in a namespace or on a whole cluster',
    query: clusterProblemsQuery,
    answer: json(wire('ServiceProblems')),
  },
  'GET /clusters/{cluster}/revisions': {
    id: 'listRevisions',
    summary: "A workload's revisions, newest first",
    query: revisionsQuery,
    answer: json(itemsOf('WorkloadRevision')),
  },
  'POST /clusters/{cluster}/actions/{action}': {
    id: 'runAction',
    summary: 'Acts on one object, on record',
    description: "The body is the one whose title is the action's name.",
    path: z.object({ action: z.enum(ACTION_NAMES) }),
    body: json({
      anyOf: ACTION_NAMES.map(title => ({
        title,
        ...inputOf(actionBody(title)),
      })),
    }),
    answer: json(wire('ActionResult')),
  },
};
