import { PeriscopePermission } from '@periscope/plugin-periscope-common';
import { Cluster } from '../clusters/Cluster';
import { ClusterRegistry } from '../clusters/ClusterRegistry';
import { Transports } from '../clusters/transport/Transports';
import { accessOf, withOnlyGrant } from '../identity/accessOf';
import { Caller } from '../identity/Callers';
import { denialOf, missingPermission } from '../identity/denials';
import { Meters } from '../util/Meters';
import { ClusterSession } from './ClusterSession';
import { IdentityProofs } from './IdentityProofs';

export type OnDenial = (cluster: Cluster, reason: string) => Promise<void>;

/**
 * The only source of sessions, and so the one place where Periscope itself allows or denies a user's access to a
 * cluster.
 */
export class Sessions {
  readonly proofs = new IdentityProofs();

  constructor(
    private readonly registry: ClusterRegistry,
    private readonly transports: Transports,
    private readonly meters: Meters,
  ) {}

  async open(
    { user }: Pick<Caller, 'user'>,
    clusterName: string,
    permissions: PeriscopePermission[] = ['read'],
    onDenial?: OnDenial,
  ): Promise<ClusterSession> {
    const cluster = await this.registry.get(clusterName);
    const access = accessOf(user, cluster);
    const missing = access && missingPermission(user, permissions);
    if (access && !missing) {
      return new ClusterSession(
        cluster,
        user.ref,
        access,
        this.transports.for(cluster),
        this.meters,
        this.proofs,
      );
    }
    const { reason, error } =
      missing ?? denialOf(user, cluster.authorization, cluster.name);
    await onDenial?.(cluster, reason);
    throw error;
  }

  /** Whether the user would still have the same identity on the cluster. Rejects if they would be denied. */
  async stillHolds(
    session: ClusterSession,
    caller: Caller,
    permissions: PeriscopePermission[],
  ): Promise<boolean> {
    // A grant that was gained since takes nothing away, and so must not end open streams.
    const user = withOnlyGrant(
      await caller.recheck(),
      session.access.grant?.id,
    );
    const now = await this.open({ user }, session.cluster.name, permissions);
    return now.key() === session.key();
  }
}
