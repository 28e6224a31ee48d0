import { InputError } from '@backstage/errors';
import { threadId } from 'node:worker_threads';
import { workerTask } from '../core/workers/workerTask';

function misbehave(how?: 'spin' | 'grow' | 'reject' | 'break'): number {
  const held: object[] = [];
  while (how === 'spin' || how === 'grow') {
    held[how === 'grow' ? held.length : 0] = { threadId };
  }
  if (how) {
    throw how === 'reject'
      ? new InputError('Bad input')
      : new TypeError('A bug');
  }
  return threadId;
}

export const misbehaveTask = workerTask(__filename, misbehave);

function sum(bytes: Uint8Array): number {
  return bytes.reduce((total, byte) => total + byte, 0);
}

export const sumTask = workerTask(__filename, sum);
