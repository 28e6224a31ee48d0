import { InputError } from '@backstage/errors';
import {
  AUTHORIZATION_MODES,
  RESERVED_GROUP,
  Tier,
  TIERS,
} from '@periscope/plugin-periscope-common';
import { z } from 'zod';
import { fullEntityRef, knownKeys, parsedString } from '../util/parseInput';
import { Authorization } from './Authorization';

export const group = parsedString(name => {
  const ref = fullEntityRef(name, 'group');
  if (!ref.startsWith('group:')) {
    throw new Error('expected a group, as name or group:namespace/name');
  }
  return ref;
});

const groupTiers = z
  .record(z.string(), z.enum(TIERS))
  .transform((tiers, context) => {
    const byRef = new Map<string, Tier>();
    for (const [name, tier] of Object.entries(tiers)) {
      const { data: ref, error } = group.safeParse(name);
      if (ref && (byRef.get(ref) ?? tier) === tier) {
        byRef.set(ref, tier);
      } else {
        const message =
          error?.issues[0].message ?? `${ref} is listed with two tiers`;
        context.addIssue({ code: 'custom', path: [name], message });
      }
    }
    return byRef;
  });

const groupPrefix = z
  .string()
  .regex(
    /^[!-~]{1,100}$/,
    'expected a prefix such as periscope:, without spaces. With none, a Backstage group could pass for any group of the cluster',
  )
  .refine(
    prefix => !RESERVED_GROUP.test(prefix),
    'it may not begin with system: or periscope-tier:, which are reserved',
  );

const authorizationKeys = {
  mode: z.enum(AUTHORIZATION_MODES),
  groupTiers,
  defaultTier: z.enum(['', ...TIERS]).transform(tier => tier || null),
  allowedGroups: z.array(group),
  auditAdminGroups: z.array(group),
  groupPrefix,
  includeGroups: z.boolean(),
  forwardedGroups: z.array(group),
  requireReason: z.boolean(),
};

export const authorizationSettings = knownKeys(authorizationKeys)
  .partial()
  .default({});

/** A user has one set of groups for all clusters, so `groupsFrom` is allowed only in `periscope.authorization`. */
export const topAuthorizationSettings = knownKeys({
  ...authorizationKeys,
  groupsFrom: z.enum(['catalog', 'signIn', 'both']),
})
  .partial()
  .default({});

const DEFAULTS: Authorization = {
  mode: 'shared',
  groupTiers: new Map(),
  defaultTier: null,
  allowedGroups: [],
  auditAdminGroups: [],
  groupPrefix: 'periscope:',
  includeGroups: false,
  forwardedGroups: [],
  requireReason: false,
};

/** Applies settings over the defaults. `path` is their key in app-config. */
export function resolveAuthorization(
  given: Partial<Authorization>,
  path: string,
): Authorization {
  const implied = [
    given.groupTiers && 'groupTiers',
    given.defaultTier && 'defaultTier',
    given.includeGroups && 'includeGroups',
    given.forwardedGroups?.length && 'forwardedGroups',
  ].find(Boolean);
  if (implied && !given.mode) {
    throw new InputError(
      `${path}.${implied} is set, but no mode is. The default mode, shared, would ignore it and give every user ` +
        `the credential's own permissions. Set ${path}.mode to ${implied === 'forwardedGroups' ? 'raw or tier' : 'tier'}.`,
    );
  }
  return { ...DEFAULTS, ...given };
}
