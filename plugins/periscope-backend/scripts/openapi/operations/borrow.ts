import {
  askBody,
  grantPath,
  pageQuery,
  stepBody,
  stepPath,
} from '../../../src/borrow/borrowRoutes';
import { inputOf, json, Operations, wire } from '../Operation';

export const BORROW: Operations = {
  'GET /borrow': {
    id: 'getBorrowStatus',
    summary: 'What the caller may borrow, has borrowed and may decide',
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
    summary: 'Asks to borrow a tier on one cluster',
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
