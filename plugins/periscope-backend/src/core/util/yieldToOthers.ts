import { setImmediate as nextTurn } from 'node:timers/promises';

/** Another request takes dozens of turns, and would wait for a slice of work at each. An idle turn costs microseconds. */
const TURNS = 16;

/** For between two slices of long work on the event loop. */
export async function yieldToOthers(): Promise<void> {
  for (let turn = 0; turn < TURNS; turn++) {
    await nextTurn();
  }
}
