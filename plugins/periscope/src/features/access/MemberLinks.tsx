import { EntityRefLinks } from '@backstage/plugin-catalog-react';
import { Text } from '@backstage/ui';
import { Members } from '@periscope/plugin-periscope-common';
import { FULL_TIME } from '../../components/words';

/** Who a subject is in Backstage, by the names that the catalog has. */
export function MemberLinks({ members }: { members: Members }): JSX.Element {
  const { tier, isDefaultTier, borrowers: grants = [] } = members;
  const entityRefs = members.entityRefs.filter(
    ref => !grants.some(({ entityRef }) => entityRef === ref),
  );
  const hasGroups = entityRefs.length > 0;
  return (
    <Text>
      {tier ? `The ${tier} tier: ` : 'In Backstage: '}
      <EntityRefLinks entityRefs={entityRefs} hideIcons />
      {isDefaultTier &&
        `${hasGroups ? ', and ' : ''}every user whose groups have no tier`}
      {!hasGroups && !isDefaultTier && 'no group has it here'}
      {grants.map(({ entityRef, expiresAt }) => (
        <span key={entityRef + expiresAt}>
          ; <EntityRefLinks entityRefs={[entityRef]} hideIcons /> by a grant,
          until {FULL_TIME.format(new Date(expiresAt))}
        </span>
      ))}
    </Text>
  );
}
