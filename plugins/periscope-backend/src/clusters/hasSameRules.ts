import { isDeepStrictEqual } from 'node:util';
import { Cluster } from './Cluster';

type Rules = Pick<Cluster, 'authorization' | 'shell'>;

/** If not, a second name for one server would be a way round its tiers, or round the recording of its shells. */
export function hasSameRules(one: Rules, other: Rules): boolean {
  return (
    isDeepStrictEqual(one.authorization, other.authorization) &&
    isDeepStrictEqual(one.shell, other.shell)
  );
}
