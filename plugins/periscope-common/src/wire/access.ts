import { Tier } from '../tiers';

/** Whose audit records a person may read: their own, also others' on some clusters, or everybody's. */
export type AuditScope = 'self' | 'clusters' | 'all';

/** `GET whoami` */
export interface WhoAmI {
  subject: string;
  email?: string;
  /** Entity refs, parent groups included. */
  groups: string[];
  mode: 'tier';
  /** On clusters that have no `authorization` of their own. */
  tier: Tier | null;
  auditScope: AuditScope;
}

export type ClusterStatus = 'ok' | 'denied' | 'unreachable';

/** How a cluster answered one person. */
export interface ClusterState {
  name: string;
  title: string;
  tier: Tier | null;
  status: ClusterStatus;
  /** The cause and the remedy, unless the status is `ok`. */
  message?: string;
}

export interface ClusterSummary extends ClusterState {
  backend: 'token';
  source: 'catalog';
}

/** A catalog entity that was refused as a cluster. */
export interface ClusterProblem {
  entityRef: string;
  message: string;
}

/** `GET clusters` */
export interface ClusterList {
  items: ClusterSummary[];
  problems: ClusterProblem[];
}
