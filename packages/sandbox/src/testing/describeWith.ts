import { canRun, Prerequisite } from './prerequisites';

/** Set by `./run check`, which leaves out the suites that need a server. */
export const QUICK_VARIABLE = 'PERISCOPE_QUICK_TESTS';

const SLOW_TEST_TIMEOUT_MS = 180_000;

/** Jest's `describe`, for a suite that starts real servers. */
export function describeWith(
  needs: Prerequisite[],
  name: string,
  suite: () => void,
): void {
  jest.setTimeout(SLOW_TEST_TIMEOUT_MS);
  const isLeftOut = needs.length > 0 && process.env[QUICK_VARIABLE];
  (!isLeftOut && canRun(name, needs) ? describe : describe.skip)(name, suite);
}
