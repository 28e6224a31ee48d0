import { AuditScope, Power, Tier } from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { Authorization } from '../settings/Settings';
import {
  accessOf,
  isAdmitted,
  isInAny,
  missingPower,
  refusalOf,
} from './accessOf';
import { Person } from './People';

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
    return accessOf(person, this.defaults)?.tier ?? null;
  }

  /** Every cluster, for a person who has access somewhere. Anybody else gets 403 with the reason. */
  async clustersFor(person: Person, power: Power = 'read'): Promise<Cluster[]> {
    const { clusters } = await this.registry.snapshot();
    const hasAccess = [
      this.defaults,
      ...clusters.map(c => c.authorization),
    ].some(authorization => accessOf(person, authorization));
    const refusal = hasAccess
      ? missingPower(person, [power])
      : refusalOf(person, this.defaults);
    if (refusal) {
      throw refusal.error;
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
    const isNamed =
      this.defaults.auditAdminGroups.length > 0 &&
      isAuditAdmin(person, this.defaults);
    const reach = isNamed ? { except: closed } : { only: open };
    if (!isNamed && open.length === 0) {
      return { scope: 'self', reach };
    }
    return { scope: closed.length === 0 ? 'all' : 'clusters', reach };
  }
}

function isAuditAdmin(person: Person, authorization: Authorization): boolean {
  const { mode, auditAdminGroups, allowedGroups } = authorization;
  if (!person.powers.includes('audit') || !isAdmitted(person, authorization)) {
    return false;
  }
  if (auditAdminGroups.length > 0) {
    return isInAny(person, auditAdminGroups);
  }
  return mode === 'shared'
    ? isInAny(person, allowedGroups)
    : accessOf(person, authorization)?.tier === 'admin';
}
