import { AuditScope, Tier } from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { Authorization } from '../settings/Settings';
import { Person } from './People';
import { noTierError, tierOf } from './tierOf';

/** The clusters on which a person may read other people's records: `only` these, or all `except` these. */
export type AuditReach = { only: string[] } | { except: string[] };

/** What app-config lets a person do across all clusters. */
export class AccessPolicy {
  constructor(
    private readonly defaults: Authorization,
    private readonly registry: ClusterRegistry,
  ) {}

  get mode(): Authorization['mode'] {
    return this.defaults.mode;
  }

  /** The tier on clusters that have no `authorization` of their own. */
  usualTier(person: Person): Tier | null {
    return tierOf(person, this.defaults);
  }

  /** Every cluster, for a person who has a tier somewhere. Anybody else gets 403 with the reason. */
  async clustersFor(person: Person): Promise<Cluster[]> {
    const { clusters } = await this.registry.snapshot();
    if (
      !this.usualTier(person) &&
      !clusters.some(cluster => tierOf(person, cluster.authorization))
    ) {
      throw noTierError(person);
    }
    return clusters;
  }

  async auditAccess(
    person: Person,
  ): Promise<{ scope: AuditScope; reach: AuditReach }> {
    const { clusters } = await this.registry.snapshot();
    const open: string[] = [];
    const closed: string[] = [];
    for (const { name, authorization } of clusters) {
      (isAuditAdmin(person, authorization) ? open : closed).push(name);
    }

    // A tier is per cluster, so only a named group reaches the records of clusters that have since been removed.
    const isNamed = isInAuditGroup(person, this.defaults);
    const reach = isNamed ? { except: closed } : { only: open };
    if (!isNamed && open.length === 0) {
      return { scope: 'self', reach };
    }
    return { scope: closed.length === 0 ? 'all' : 'clusters', reach };
  }
}

function isAuditAdmin(person: Person, authorization: Authorization): boolean {
  return authorization.auditAdminGroups.length > 0
    ? isInAuditGroup(person, authorization)
    : tierOf(person, authorization) === 'admin';
}

function isInAuditGroup(person: Person, authorization: Authorization): boolean {
  return authorization.auditAdminGroups.some(g => person.groups.includes(g));
}
