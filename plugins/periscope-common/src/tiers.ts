/** The tiers, lowest first. */
export const TIERS = ['read', 'triage', 'write', 'maintain', 'admin'] as const;

export type Tier = (typeof TIERS)[number];

/** The Kubernetes group that a tier's RBAC is bound to. */
export function tierGroup(tier: Tier): string {
  return `periscope-tier:${tier}`;
}
