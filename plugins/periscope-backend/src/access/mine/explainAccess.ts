import {
  MyAccess,
  POWERS,
  TIERS,
  TierSource,
} from '@periscope/plugin-periscope-common';
import { Person } from '../../identity/People';
import { ClusterAsker } from '../ClusterAsker';

/** Who a person is to a cluster, and why. */
export function explainAccess({
  person,
  cluster,
  access: { mode, tier, groups, loan },
}: ClusterAsker): MyAccess {
  const { groupTiers } = cluster.authorization;
  const sourcesOf = (given: TierSource['tier']): TierSource[] =>
    person.groups
      .filter(group => groupTiers.get(group) === given)
      .map(group => ({ tier: given, path: pathTo(group, person) }));
  return {
    mode,
    tier,
    loan,
    identity: mode === 'shared' ? undefined : { user: person.ref, groups },
    sources: mode === 'tier' ? [...TIERS].reverse().flatMap(sourcesOf) : [],
    withheld: POWERS.filter(power => !person.powers.includes(power)),
  };
}

function pathTo(group: string, person: Person): string[] {
  const child = person.reachedFrom.get(group);
  return child ? [...pathTo(child, person), group] : [group];
}
