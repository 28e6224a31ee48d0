import { EntityRefLink } from '@backstage/plugin-catalog-react';
import { Flex, Text } from '@backstage/ui';
import { MyAccess, TierSource } from '@periscope/plugin-periscope-common';
import { Fragment } from 'react';
import { Countdown } from '../../../components/Countdown';
import { LockNote } from '../../../components/LockNote';
import { someOf } from '../words';

/** Who the user is to the cluster, and which of their groups make it so. */
export function TierReasons(props: {
  cluster: string;
  access: MyAccess;
}): JSX.Element {
  const { cluster, access } = props;
  const {
    mode,
    tier,
    loan: grant,
    identity,
    sources,
    leftOut,
    withheld,
  } = access;
  const titles = {
    tier: `Your tier on ${cluster} is ${tier}`,
    raw: `On ${cluster}, you act as yourself and your groups`,
    shared: `On ${cluster}, every user acts as Periscope's own identity`,
  };
  return (
    <Flex direction="column" gap="2" style={{ overflowWrap: 'anywhere' }}>
      <Text as="h3" variant="title-x-small" weight="bold">
        {titles[mode]}
      </Text>
      {grant && (
        <Text as="p">
          This is temporary access, which ends in{' '}
          <Countdown until={grant.expiresAt} />.
        </Text>
      )}
      {sources.map(source => (
        <Source
          key={source.path.at(-1)}
          source={source}
          counts={source.tier === tier}
        />
      ))}
      {mode === 'tier' && !grant && sources.length === 0 && (
        <Text as="p">
          None of your groups has a tier here, so you have the default one.
        </Text>
      )}
      {leftOut?.map(({ group, tier: itsTier }) => (
        <Text key={group} as="p" color="secondary">
          <EntityRefLink entityRef={group} hideIcon /> has the {itsTier} tier,
          but does not count: periscope.authorization.groupsFrom leaves it out.
          The value "both" would count it.
        </Text>
      ))}
      {identity && (
        <Text as="p" color="secondary">
          The cluster sees you as {identity.user}, in{' '}
          {someOf(identity.groups) || 'no group'}.
        </Text>
      )}
      {withheld.length > 0 && (
        <LockNote>
          The portal's permission policy does not give you{' '}
          {withheld.map(permission => `periscope.${permission}`).join(', ')}.
        </LockNote>
      )}
    </Flex>
  );
}

function Source(props: { source: TierSource; counts: boolean }): JSX.Element {
  const { source, counts } = props;
  return (
    <Text as="p" color={counts ? 'primary' : 'secondary'}>
      {membershipOf(source)}{' '}
      {source.path.map((group, index) => (
        <Fragment key={group}>
          {index > 0 && ', which is part of '}
          <EntityRefLink entityRef={group} hideIcon />
        </Fragment>
      ))}
      , which has the {source.tier} tier.
      {!counts && ' Only your highest tier counts.'}
    </Text>
  );
}

function membershipOf({ resolver }: TierSource): string {
  if (!resolver) {
    return 'You are in';
  }
  return resolver === 'sign-in'
    ? 'Your sign-in puts you in'
    : `The group resolver "${resolver}" puts you in`;
}
