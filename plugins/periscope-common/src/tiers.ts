/** The tiers, lowest first. */
export const TIERS = ['read', 'triage', 'write', 'maintain', 'admin'] as const;

export type Tier = (typeof TIERS)[number];

/** Every tier is above none. */
export function isAbove(tier: Tier, other: Tier | null | undefined): boolean {
  return !other || TIERS.indexOf(tier) > TIERS.indexOf(other);
}

/** The Kubernetes group that a tier's RBAC is bound to. */
export function tierGroup(tier: Tier): string {
  return `periscope-tier:${tier}`;
}
