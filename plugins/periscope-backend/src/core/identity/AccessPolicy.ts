import {
  AuditScope,
  PeriscopePermission,
  Tier,
} from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { AuditSettings } from '../config/auditSettings';
import { Authorization } from '../config/Authorization';
import { accessOf, isAdmitted, isInAny, ownAccessOf } from './accessOf';
import { denialOf, missingPermission } from './denials';
import { User } from './UserResolver';

/** The clusters on which a user may read other users' records: `only` these, or all `except` these. */
export type AuditReach = { only: string[] } | { except: string[] };

export function reaches(reach: AuditReach, cluster: string): boolean {
  return 'only' in reach
    ? reach.only.includes(cluster)
    : !reach.except.includes(cluster);
}

export interface AuditAccess {
  scope: AuditScope;
  /** On any cluster. */
  isAdmin: boolean;
  reach: AuditReach;
  /** The other clusters, if their RBAC decides in which namespaces the user reads other users' records. */
  byNamespace: Cluster[];
}

/** What app-config lets a user do across all clusters. */
export class AccessPolicy {
  constructor(
    private readonly defaults: Authorization,
    private readonly visibility: AuditSettings['visibility'],
    private readonly registry: ClusterRegistry,
  ) {}

  /** The placeholder cluster for records of actions that are not specific to a cluster. */
  get noCluster(): Pick<Cluster, 'name' | 'authorization'> {
    return { name: '', authorization: this.defaults };
  }

  get mode(): Authorization['mode'] {
    return this.defaults.mode;
  }

  /** The tier on clusters that have no `authorization` of their own. */
  usualTier(user: User): Tier | null {
    return ownAccessOf(user, this.defaults)?.tier ?? null;
  }

  /** Every cluster, for a user who has access to at least one. Any other user gets 403 with the reason. */
  async clustersFor(
    user: User,
    permission: PeriscopePermission = 'read',
  ): Promise<Cluster[]> {
    const { clusters } = await this.registry.snapshot();
    const hasAccess = [this.noCluster, ...clusters].some(place =>
      accessOf(user, place),
    );
    const denial = hasAccess
      ? missingPermission(user, [permission])
      : denialOf(user, this.defaults);
    if (denial) {
      throw denial.error;
    }
    return clusters;
  }

  /** A lock holds on every cluster, so being the audit admin of a few is not enough. */
  async mayLock(user: User): Promise<boolean> {
    const { scope, reach } = await this.auditAccess(user);
    return scope === 'all' || 'except' in reach;
  }

  /** Grants do not add to a user's audit access. */
  async auditAccess(user: User): Promise<AuditAccess> {
    const { clusters } = await this.registry.snapshot();
    const open = clusters.filter(c => isAuditAdmin(user, c.authorization));
    const closed = clusters.filter(cluster => !open.includes(cluster));
    const names = (some: Cluster[]): string[] => some.map(({ name }) => name);
    const byNamespace =
      this.visibility === 'namespace' && user.permissions.includes('audit')
        ? closed.filter(({ authorization }) => ownAccessOf(user, authorization))
        : [];

    // A tier is per cluster, so only a named group reaches the records of clusters that have since been removed.
    const isNamed =
      this.defaults.auditAdminGroups.length > 0 &&
      isAuditAdmin(user, this.defaults);
    if (!isNamed && open.length === 0) {
      const scope = byNamespace.length > 0 ? 'namespace' : 'self';
      return { scope, isAdmin: false, reach: { only: [] }, byNamespace };
    }
    const scope = closed.length === 0 ? 'all' : 'clusters';
    const reach = isNamed
      ? { except: names(closed) }
      : {
          only: names(open).concat(scope === 'all' ? this.noCluster.name : []),
        };
    return { scope, isAdmin: true, reach, byNamespace };
  }
}

function isAuditAdmin(user: User, authorization: Authorization): boolean {
  const { mode, auditAdminGroups, allowedGroups } = authorization;
  if (!user.permissions.includes('audit') || !isAdmitted(user, authorization)) {
    return false;
  }
  if (auditAdminGroups.length > 0) {
    return isInAny(user, auditAdminGroups);
  }
  return mode === 'shared'
    ? isInAny(user, allowedGroups)
    : ownAccessOf(user, authorization)?.tier === 'admin';
}
