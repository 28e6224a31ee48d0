import { canRun, Prerequisite } from './prerequisites';

const SLOW_TEST_TIMEOUT_MS = 180_000;

/** Jest's `describe`, for a suite that starts real servers. Name its file `*.integration.test.ts`. */
export function describeWith(
  needs: Prerequisite[],
  name: string,
  suite: () => void,
): void {
  jest.setTimeout(SLOW_TEST_TIMEOUT_MS);
  (canRun(name, needs) ? describe : describe.skip)(name, suite);
}
