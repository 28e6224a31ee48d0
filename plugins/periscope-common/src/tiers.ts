/** The access tiers, lowest first. */
export const TIERS = ['read', 'triage', 'write', 'maintain', 'admin'] as const;

/** A level of access to a cluster in `tier` mode. Each tier is bound to Kubernetes roles through a group. */
export type Tier = (typeof TIERS)[number];

/** Returns whether `tier` is higher than `other`. Every tier is higher than no tier. */
export function isAbove(tier: Tier, other: Tier | null | undefined): boolean {
  return !other || TIERS.indexOf(tier) > TIERS.indexOf(other);
}

/** Returns the Kubernetes group that a tier's roles are bound to, such as `periscope-tier:read`. */
export function tierGroup(tier: Tier): string {
  return `periscope-tier:${tier}`;
}
