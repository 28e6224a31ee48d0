import {
  KindAndName,
  Members,
  tierGroup,
  TIERS,
} from '@periscope/plugin-periscope-common';
import { AccessContext } from '../AccessContext';

/** The Backstage users and groups that reach the cluster as this RBAC subject. Periscope sends names in lower case only. */
export function membersOf(
  { kind, name }: KindAndName,
  {
    cluster: { authorization },
    grants,
  }: Pick<AccessContext, 'cluster' | 'grants'>,
): Members | undefined {
  const { mode, groupTiers, groupPrefix, forwardedGroups } = authorization;
  if (mode === 'shared' || kind === 'ServiceAccount') {
    return undefined;
  }
  if (kind === 'User') {
    return /^user:[a-z0-9_.-]+\/[a-z0-9_.@+-]+$/.test(name)
      ? { entityRefs: [name] }
      : undefined;
  }

  const tier = TIERS.find(candidate => tierGroup(candidate) === name);
  if (tier && mode === 'tier') {
    const requesters = grants
      .filter(grant => grant.tier === tier)
      .map(({ requester, endsMs }) => ({
        entityRef: requester,
        expiresAt: new Date(endsMs).toISOString(),
      }));
    return {
      entityRefs: [
        ...[...groupTiers.keys()].filter(
          group => groupTiers.get(group) === tier,
        ),
        ...new Set(requesters.map(({ entityRef }) => entityRef)),
      ],
      borrowers: requesters.length > 0 ? requesters : undefined,
      tier,
      isDefaultTier: authorization.defaultTier === tier,
    };
  }

  const short = name.slice(groupPrefix.length);
  const ref = `group:${short.includes('/') ? '' : 'default/'}${short}`;
  const isSent =
    (mode === 'raw' || authorization.includeGroups) &&
    name.startsWith(groupPrefix) &&
    /^(?!default\/)([a-z0-9_.-]+\/)?[a-z0-9_.@+-]+$/.test(short) &&
    (forwardedGroups.length === 0 || forwardedGroups.includes(ref));
  return isSent ? { entityRefs: [ref] } : undefined;
}
