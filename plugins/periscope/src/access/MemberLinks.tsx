import { EntityRefLinks } from '@backstage/plugin-catalog-react';
import { Text } from '@backstage/ui';
import { Members } from '@periscope/plugin-periscope-common';

/** Who a subject is in Backstage, by the names that the catalog has. */
export function MemberLinks({ members }: { members: Members }): JSX.Element {
  const { entityRefs, tier, isDefaultTier } = members;
  const hasGroups = entityRefs.length > 0;
  return (
    <Text>
      {tier ? `The ${tier} tier: ` : 'In Backstage: '}
      <EntityRefLinks entityRefs={entityRefs} hideIcons />
      {isDefaultTier &&
        `${hasGroups ? ', and ' : ''}everybody whose groups have no tier`}
      {!hasGroups && !isDefaultTier && 'no group has it here'}
    </Text>
  );
}
