import { isDeepStrictEqual } from 'node:util';
import { ConfiguredCluster } from './Settings';

type Rules = Pick<ConfiguredCluster, 'authorization' | 'shell'>;

/** If the rules differ, a second name for one server would bypass its tiers, or the recording of its shells. */
export function hasSameRules(one: Rules, other: Rules): boolean {
  return (
    isDeepStrictEqual(one.authorization, other.authorization) &&
    isDeepStrictEqual(one.shell, other.shell)
  );
}
