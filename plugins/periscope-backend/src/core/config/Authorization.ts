import { AuthorizationMode, Tier } from '@periscope/plugin-periscope-common';

/** Groups are full, lower-case entity refs. An empty list of them means that the setting is not in use. */
export interface Authorization {
  mode: AuthorizationMode;
  groupTiers: ReadonlyMap<string, Tier>;
  defaultTier: Tier | null;
  allowedGroups: string[];
  auditAdminGroups: string[];
  groupPrefix: string;
  includeGroups: boolean;
  forwardedGroups: string[];
  requireReason: boolean;
}
