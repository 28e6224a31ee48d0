import { lockBody, lockPath } from '../../../src/features/locks/lockRoutes';
import { inputOf, json, Operations, wire } from '../Operation';

export const LOCKS: Operations = {
  'GET /locks': {
    id: 'listLocks',
    summary: 'The locks that are in force. For audit admins',
    answer: json(wire('LockList')),
  },
  'POST /locks': {
    id: 'createLock',
    summary:
      'Locks a user or a group out of every cluster, and ends what they have open',
    body: json(inputOf(lockBody)),
    status: 201,
    answer: json(wire('CreatedLock')),
  },
  'DELETE /locks/{id}': {
    id: 'deleteLock',
    summary: 'Lifts a lock',
    path: lockPath,
    status: 204,
  },
};
