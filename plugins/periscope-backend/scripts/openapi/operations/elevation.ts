import {
  askBody,
  grantPath,
  pageQuery,
  stepBody,
  stepPath,
} from '../../../src/features/elevation/elevationRoutes';
import { inputOf, json, Operations, wire } from '../Operation';

export const ELEVATION: Operations = {
  'GET /borrow': {
    id: 'getBorrowStatus',
    summary:
      'The temporary access that the caller may request, holds and may approve',
    answer: json(wire('BorrowStatus')),
  },
  'GET /borrow/grants': {
    id: 'listGrants',
    summary: 'The grants that the caller may see',
    query: pageQuery,
    answer: json(wire('GrantPage')),
  },
  'POST /borrow/grants': {
    id: 'askForGrant',
    summary: 'Requests temporary access to one cluster',
    body: json(inputOf(askBody)),
    status: 201,
    answer: json(wire('TierGrant')),
  },
  'GET /borrow/grants/{id}': {
    id: 'getGrant',
    summary: 'One grant',
    path: grantPath,
    answer: json(wire('TierGrant')),
  },
  'POST /borrow/grants/{id}/{step}': {
    id: 'takeGrantStep',
    summary: 'Decides a request, or ends a grant',
    path: stepPath,
    body: json(inputOf(stepBody)),
    isBodyOptional: true,
    answer: json(wire('TierGrant')),
  },
};
